# Surv(time, event) ~ terms becomes the options of a cohort and a model.

term_functions <- c("rcs", "ns", "bs", "fp", "s", "te", "ti", "re", "quantiles")

# A request for a command that takes Surv() ~ terms and data. The terms are its covariates, or else its groups.
cohort_request <- function(command, call, env, terms_are = "covariates", except = NULL) {
  formula <- eval(call$formula, env)
  if (!inherits(formula, "formula") || length(formula) != 3) {
    refuse("usage", "`formula` must have two sides, as in Surv(time, dead) ~ age + sex.")
  }
  if (is.null(call$data)) {
    refuse("missing-option", "`data` is missing. Give a data frame, or the name of a file.")
  }

  request <- new_request(command, eval(call$data, env), environment(formula))
  request$call <- call
  add_response(request, formula[[2]])
  add_terms(request, formula, terms_are)
  request$env <- env
  add_arguments(request, call, c("formula", "data", except))
  request$arguments <- list(attach_input(request, "data", request$data))
  request
}

add_response <- function(request, response) {
  parts <- response_parts(request, without_package(response))
  has_entry <- length(parts) == 3
  event <- if (length(parts) > 1) parts[[length(parts)]] else 1

  if (has_entry) {
    set_option(request, "entry", translate(request, parts$time), "Surv(entry, , )")
  }
  exit <- if (has_entry) parts$time2 else parts$time
  set_option(request, "time", translate(request, exit), "Surv(time, )")
  set_option(request, "event", event_text(request, event), "Surv(, event)")
}

# The expressions for the times and the event, from a call to Surv() or from an object that it has made.
response_parts <- function(request, response) {
  if (is_call_to(response, "Surv")) {
    parts <- tryCatch(as.list(match.call(function(time, time2, event, type) NULL, response))[-1], error = function(error) NULL)
    type <- if (!is.null(parts$type)) evaluate(request, parts$type) else if (length(parts) == 3) "counting" else "right"
    parts$type <- NULL
  } else {
    made <- tryCatch(evaluate(request, response), netsurv_error = function(error) NULL)
    if (!inherits(made, "Surv")) {
      refuse("usage", "The left side of `formula` must be Surv(time, event) or Surv(entry, exit, event).")
    }
    type <- attr(made, "type")
    columns <- if (type == "counting") c(time = "start", time2 = "stop", event = "status") else c(time = "time", event = "status")
    parts <- lapply(columns, function(column) bquote(unclass(.(response))[, .(column)]))
  }
  if (is.null(parts$time) || !identical(type, if (length(parts) == 3) "counting" else "right")) {
    refuse("usage", "Surv() takes only times and an event here. For deaths within intervals, give `last_alive`.")
  }
  parts
}

# survival::strata(sex) is strata(sex), not a covariate.
without_package <- function(expr) {
  qualified <- c("survival::Surv", "survival::strata", "survival::cluster", "stats::offset")
  if (is.call(expr) && deparse1(expr[[1]]) %in% qualified) {
    expr[[1]] <- expr[[1]][[3]]
  }
  expr
}

# As in the survival package, a status of 1 and 2 means censored and dead.
event_text <- function(request, event) {
  text <- translate(request, event)
  status <- tryCatch(evaluate(request, event), netsurv_error = function(error) NULL)
  reaches_two <- is.numeric(status) && max(status, -Inf, na.rm = TRUE) == 2
  if (reaches_two && all(status %in% c(1, 2, NA))) paste0("(", text, ") == 2") else text
}

# Turns strata() and cluster() into options, and returns the other terms.
take_specials <- function(request, terms, terms_are) {
  for (special in c("strata", "cluster")) {
    is_special <- vapply(terms, function(term) length(term) == 1 && is_call_to(term[[1]], special), logical(1))
    columns <- do.call(c, lapply(terms[is_special], function(term) as.list(term[[1]])[-1]))
    terms <- terms[!is_special]
    if (any(nzchar(names(columns)))) {
      refuse("usage", special, "() takes only columns here, without names.")
    } else if (special == "strata" && terms_are == "by") {
      # As in survfit(), strata are groups.
      terms <- c(terms, lapply(columns, list))
    } else if (length(columns) > 0) {
      set_option(request, special, lapply(columns, translate, request = request), paste0(special, "()"))
    }
  }
  terms
}

add_terms <- function(request, formula, terms_are) {
  terms <- take_specials(request, expand_terms(request, formula), terms_are)
  request$names[[terms_are]] <- "formula"
  if (length(terms) > 0 && terms_are == "by") {
    set_option(request, "by", lapply(unique(do.call(c, terms)), group_text, request = request), "formula")
  } else if (length(terms) > 0) {
    set_option(request, terms_are, terms_text(request, terms), "formula")
  }
}

# A formula that is the value of an argument, such as `tvc = ~ sex` or `fill = stage ~ age`.
formula_text <- function(request, formula) {
  outer <- request$env
  on.exit(request$env <- outer)
  request$env <- environment(formula)

  terms <- expand_terms(request, formula)
  right <- if (length(terms) > 0) terms_text(request, terms)
  if (length(formula) == 2) right else paste(variable_text(request, formula[[2]]), "~", c(right, "1")[[1]])
}

# R expands *, ^, / and the dot. The result has one list of variables for each term.
expand_terms <- function(request, formula) {
  terms <- stats::terms(formula, data = if (is.data.frame(request$data)) request$data)
  if (attr(terms, "intercept") == 0) {
    refuse("usage", "A formula cannot drop the intercept. Give `noconstant = TRUE` to a model that allows it.")
  }
  variables <- lapply(as.list(attr(terms, "variables"))[-1], without_package)
  products <- lapply(seq_along(attr(terms, "term.labels")), function(term) variables[attr(terms, "factors")[, term] > 0])
  c(products, lapply(variables[attr(terms, "offset")], list))
}

terms_text <- function(request, terms) {
  product_text <- function(term) paste(vapply(term, variable_text, character(1), request = request), collapse = ":")
  paste(vapply(terms, product_text, character(1)), collapse = " + ")
}

group_text <- function(request, variable) {
  translate(request, if (is_plain_factor(variable)) variable[[2]] else variable)
}

variable_text <- function(request, variable) {
  if (is_plain_factor(variable) || is_call_to(variable, "offset")) {
    name <- sub("as.", "", as.character(variable[[1]]), fixed = TRUE)
    return(paste0(name, "(", translate(request, variable[[2]]), ")"))
  }
  if (is_call_to(variable, term_functions) || (is_call_to(variable, "factor") && "base" %in% names(variable))) {
    return(term_call_text(request, variable))
  }
  text <- translate(request, variable)
  is_name <- grepl("^(`[^`]*`|[A-Za-z0-9_]+)$", text)
  if (is_name || is_call_to(variable, functions)) text else paste0("I(", text, ")")
}

is_plain_factor <- function(variable) {
  is_call_to(variable, c("factor", "as.factor")) && length(variable) == 2
}

# rcs(age, knots = c(40, 60, 80)) becomes rcs(age, knots=(40, 60, 80)).
term_call_text <- function(request, term) {
  arguments <- with_boundary_knots(request, term)
  labels <- if (is.null(names(arguments))) character(length(arguments)) else names(arguments)
  texts <- vapply(seq_along(arguments), function(i) {
    is_setting <- (i > 1 || nzchar(labels[[i]])) && labels[[i]] != "by" && !uses_data(request, arguments[[i]])
    value <- if (is_setting) evaluate(request, arguments[[i]])
    if (!is_setting || has_a_value_for_each_row(request, value)) {
      return(translate(request, arguments[[i]]))
    }
    values <- vapply(as.list(value), literal, character(1), expr = arguments[[i]])
    if (length(values) == 1) values else paste0("(", toString(values), ")")
  }, character(1))

  is_named <- nzchar(labels) & labels != "df"
  texts[is_named] <- paste0(labels[is_named], "=", texts[is_named])
  paste0(as.character(term[[1]]), "(", toString(texts), ")")
}

# The splines package lists the boundary knots apart. Here they are the first and last of `knots`.
with_boundary_knots <- function(request, term) {
  arguments <- as.list(term)[-1]
  if (!is_call_to(term, c("ns", "bs")) || is.null(arguments[["knots"]])) {
    return(arguments)
  }
  if (is.null(arguments[["Boundary.knots"]])) {
    request$notes <- c(request$notes, list(list(severity = "note", code = "method", message = paste0(
      "In ", deparse1(term), ", the first and last knots are the boundary knots. For the splines package's meaning, give `Boundary.knots`."
    ))))
    return(arguments)
  }
  arguments$knots <- sort(unname(c(evaluate(request, arguments[["knots"]]), evaluate(request, arguments[["Boundary.knots"]]))))
  arguments[names(arguments) != "Boundary.knots"]
}
