# Arguments become options. Which options exist, and what each takes, is asked of the executable.

catalogues <- new.env(parent = emptyenv())

netsurv_options <- function(command = NULL) {
  executable <- netsurv_executable()
  if (is.null(catalogues[[executable]])) {
    catalogues[[executable]] <- ask(new_request("options"), text = FALSE)$table
  }

  all <- catalogues[[executable]]
  if (is.null(command)) {
    return(all)
  }
  if (!isTRUE(command %in% all$command)) {
    refuse("usage", "There is no command '", toString(command), "'. The commands are: ", toString(unique(all$command)), ".")
  }
  own <- all[all$command == command, names(all) != "command"]
  rownames(own) <- NULL
  own
}

# Adds the arguments of a matched call, but for those that the calling function has dealt with.
add_arguments <- function(request, call, except) {
  arguments <- as.list(call)[-1]
  if (length(arguments) > sum(nzchar(names(arguments)))) {
    refuse("usage", "Every further argument needs a name, such as `df = 4`.")
  }
  for (name in setdiff(names(arguments), except)) {
    add_argument(request, name, arguments[[name]])
  }
}

# What to write in place of an argument of relsurv or survival.
counterparts <- c(
  ratetable = "Give the table as `population`.",
  rmap = "Give `age` in years and `year`. To rename a column for the life table, write `let = list(sex = gender)`.",
  na.action = "Rows with a missing value are always left out, and counted.",
  se.fit = "Standard errors and confidence intervals are always given.",
  conf.int = "Give `level`."
)

add_argument <- function(request, name, expr) {
  if (name %in% names(counterparts)) {
    refuse("usage", "There is no argument `", name, "`. ", counterparts[[name]])
  }
  option <- if (name == "subset") "where" else name
  known <- netsurv_options(request$command)
  takes <- c(known$value[known$option == option], "UNKNOWN")[[1]]

  value <- if (takes == "UNKNOWN") {
    # The executable refuses it, and suggests the nearest name.
    TRUE
  } else if (grepl("EXPR|COLUMN|STANDARD", takes) && !startsWith(takes, "NAME=")) {
    as_expressions(request, expr, name)
  } else if (takes == "NAME=EXPR" && is_call_to(expr, "list") && !is.null(names(expr))) {
    lapply(as.list(expr)[-1], as_expressions, request = request, argument = name)
  } else {
    as_value(request, evaluate_argument(expr, request$env), option, takes)
  }
  set_option(request, option, value, name)
}

set_option <- function(request, option, value, argument) {
  if (is.null(value)) {
    return(invisible())
  }
  if (!is.null(request$options[[option]])) {
    refuse("conflicting-options", "`", argument, "` repeats what the formula or another argument gives. Leave one out.")
  }
  request$options[[option]] <- value
  if (argument != option) {
    request$names[[option]] <- argument
  }
}

as_value <- function(request, value, option, takes) {
  if (is.null(value)) {
    NULL
  } else if (inherits(value, "formula")) {
    formula_text(request, value)
  } else if (grepl("^(FILE|MODEL)", takes)) {
    is_a_list <- is.list(value) && !is.object(value)
    lapply(if (is_a_list) value else as_single(value), attach_input, request = request, name = option)
  } else if (takes == "PATTERN" && is.data.frame(value)) {
    lapply(seq_len(nrow(value)), function(row) as_plain(as.list(value[row, , drop = FALSE])))
  } else if (grepl("|", takes, fixed = TRUE) && is.character(value)) {
    gsub("_", "-", value, fixed = TRUE)
  } else {
    as_plain(value)
  }
}

as_single <- function(value) {
  if (is.character(value)) as.list(unname(value)) else list(value)
}

# Named vectors become JSON objects; factors and dates become text.
as_plain <- function(value) {
  if (is.list(value) || !is.null(names(value))) {
    lapply(as.list(value), function(item) as_plain(if (is.list(item)) item else unname(item)))
  } else if (is.factor(value) || inherits(value, "Date")) {
    as.character(value)
  } else {
    as.vector(unclass(value))
  }
}
