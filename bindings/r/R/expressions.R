# R expressions become netsurv's. Only what means the same in both is translated. The rest is computed by R, and sent
# as a constant or as a further column, so an expression always keeps its R meaning.

operators <- c("+", "-", "*", "/", "^", "==", "!=", "<", "<=", ">", ">=", "&", "|", "!")
functions <- c("log", "exp", "sqrt", "abs", "floor")

# An argument that names columns: one expression, list(...) of several, a formula, or netsurv's own text.
as_expressions <- function(request, expr, argument) {
  expr <- as_written(request, expr)
  if (is_several(request, expr)) {
    return(lapply(unname(as.list(expr)[-1]), as_expressions, request = request, argument = argument))
  }
  if (uses_data(request, expr) && !is_call_to(expr, "~")) {
    return(translate(request, expr))
  }

  value <- evaluate(request, expr)
  if (is.null(value)) {
    NULL
  } else if (inherits(value, "formula")) {
    lapply(summands(value[[length(value)]]), translate, request = request)
  } else if (is_netsurv_text(request, value)) {
    ifelse(value %in% names(request$data), quote_name(value), value)
  } else {
    as_operand(request, expr, value)
  }
}

is_several <- function(request, expr) {
  is_call_to(expr, "list") || (is_call_to(expr, "c") && uses_data(request, expr))
}

# Texts are columns' names or netsurv's expressions, unless they are themselves a column of values.
is_netsurv_text <- function(request, value) {
  is.character(value) && (!has_a_value_for_each_row(request, value) || all(value %in% names(request$data)))
}

# An argument that came through another function's dots arrives as ..1. If it names only columns, that is what it meant.
as_written <- function(request, expr) {
  if (!is_dot(expr)) {
    return(expr)
  }
  written <- eval(quote(substitute(list(...))), request$env)[[as.integer(substring(as.character(expr), 3)) + 1]]
  if (all(all.vars(written) %in% column_names(request))) written else expr
}

is_dot <- function(expr) {
  is.name(expr) && grepl("^[.][.][0-9]+$", as.character(expr))
}

translate <- function(request, expr) {
  if (is_column(request, expr)) {
    return(quote_name(as.character(expr)))
  }
  if (is_call_to(expr, "quantiles")) {
    return(term_call_text(request, expr))
  }
  if (is_call_to(expr, "I")) {
    return(translate(request, expr[[2]]))
  }
  if (!uses_data(request, expr) || !means_the_same(request, expr)) {
    return(as_operand(request, expr, evaluate(request, expr)))
  }

  name <- as.character(expr[[1]])
  operands <- vapply(as.list(expr)[-1], translate, character(1), request = request)
  if (name %in% c("(", functions)) {
    return(paste0(if (name != "(") name, "(", operands, ")"))
  }

  # R's tree fixes the order of operations, so brackets keep it whatever the other language's precedence.
  is_compound <- vapply(as.list(expr)[-1], is_call_to, logical(1), names = c(operators, "I")) | startsWith(operands, "-")
  operands[is_compound] <- paste0("(", operands[is_compound], ")")
  if (length(operands) == 1) paste0(name, operands) else paste(operands[[1]], name, operands[[2]])
}

# Arithmetic on numbers, and a text column's equality with a text. R orders and coerces text and factors in its own way.
means_the_same <- function(request, expr) {
  if (!is_call_to(expr, c("(", operators, functions)) || (is_call_to(expr, functions) && length(expr) != 2)) {
    return(FALSE)
  }
  if (!is.data.frame(request$data)) {
    return(TRUE)
  }
  operands <- as.list(expr)[-1]
  is_text <- function(operand) {
    value <- if (is_column(request, operand)) request$data[[as.character(operand)]] else operand
    is.character(value) || is.factor(value)
  }
  if (is_call_to(expr, c("==", "!=")) && all(vapply(operands, is_text, logical(1)))) {
    return(sum(vapply(operands, is.character, logical(1))) == 1)
  }
  all(vapply(operands, is_numeric_expression, logical(1), request = request))
}

is_numeric_expression <- function(request, expr) {
  if (is.call(expr) && means_the_same(request, expr)) {
    return(TRUE)
  }
  value <- evaluate(request, expr)
  is.numeric(value) || is.logical(value)
}

as_operand <- function(request, expr, value) {
  name <- gsub("`", "", deparse1(expr), fixed = TRUE)
  if (inherits(value, "coxph.penalty")) {
    refuse("invalid-option", "`", name, "` is a penalised term of the survival package. Write re(g) for a frailty, and s(x) for a smooth.")
  }
  if (is.matrix(value) && ncol(value) == 1) {
    # New data must get the centre and scale that scale() found here.
    expr <- stats::makepredictcall(value, expr)
    value <- as.vector(value)
  }
  if (!is.atomic(value) || is.matrix(value)) {
    refuse(
      "invalid-option", "`", deparse1(expr), "` must give one value for each row, but gives a ", class(value)[[1]], ". ",
      "For a spline, write rcs(x, 3), ns(x, 3) or bs(x, 3) without a package's name."
    )
  }
  if (length(value) == 1) {
    return(literal(value, expr))
  }
  if (!has_a_value_for_each_row(request, value)) {
    refuse("invalid-option", "`", deparse1(expr), "` has ", length(value), " values, not one for each row of the data.")
  }

  request$data[[name]] <- value
  request$derived[[name]] <- list(expr = expr, env = request$env)
  quote_name(name)
}

literal <- function(value, expr) {
  if (is.na(value)) {
    refuse("invalid-option", "`", deparse1(expr), "` is missing.")
  }
  if (inherits(value, c("Date", "POSIXt"))) {
    return(format(value, "%Y-%m-%d"))
  }
  if (is.character(value) || is.factor(value)) {
    quote <- if (grepl("\"", value, fixed = TRUE)) "'" else "\""
    return(paste0(quote, value, quote))
  }
  short <- sprintf("%.15g", as.numeric(value))
  if (as.numeric(short) == as.numeric(value)) short else sprintf("%.17g", as.numeric(value))
}

evaluate <- function(request, expr) {
  tryCatch(
    eval(expr, if (is.data.frame(request$data)) request$data, request$env),
    error = function(error) refuse("unknown-column", "Cannot evaluate `", deparse1(expr), "`: ", conditionMessage(error))
  )
}

# An argument that does not stand for a column.
evaluate_argument <- function(expr, env) {
  evaluate(list(env = env), expr)
}

# A name that R knows nowhere goes to the executable as a column, which may come from `let` or from a file. If there is
# no such column, the executable suggests the nearest.
is_column <- function(request, expr) {
  if (!is.name(expr) || is_dot(expr)) {
    return(FALSE)
  }
  name <- as.character(expr)
  outside <- get0(name, request$env, ifnotfound = identity)
  is.function(outside) || name %in% column_names(request)
}

# A file's columns come before R's variables, as a data frame's do. The file is read for them only when a name is in doubt.
column_names <- function(request) {
  if (!is.character(request$data)) {
    return(names(request$data))
  }
  if (is.null(request$file_columns)) {
    listing <- new_request("describe")
    listing$arguments <- list(attach_input(listing, "data", request$data))
    reading <- intersect(c("sheet", "date_format", "decimal", "encoding", "missing", "text"), names(request$call))
    listing$options <- c(lapply(as.list(request$call)[reading], eval, envir = request$env), quiet = TRUE)
    request$file_columns <- suppressWarnings(ask(listing, text = FALSE))$table$column
  }
  request$file_columns
}

uses_data <- function(request, expr) {
  if (is_call_to(expr, c("$", "@", "::"))) {
    return(FALSE)
  }
  operands <- if (is.call(expr)) Filter(function(operand) !identical(deparse(operand), ""), as.list(expr)[-1])
  is_column(request, expr) || any(vapply(operands, uses_data, logical(1), request = request))
}

has_a_value_for_each_row <- function(request, value) {
  is.data.frame(request$data) && length(value) == nrow(request$data) && length(value) > 1
}

is_call_to <- function(expr, names) {
  is.call(expr) && is.name(expr[[1]]) && as.character(expr[[1]]) %in% names
}

quote_name <- function(name) {
  ifelse(grepl("^[A-Za-z_][A-Za-z0-9_]*$", name), name, paste0("`", name, "`"))
}

summands <- function(expr) {
  if (is_call_to(expr, "+") && length(expr) == 3) c(summands(expr[[2]]), expr[[3]]) else list(expr)
}
