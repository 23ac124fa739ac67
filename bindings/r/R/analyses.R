# Analyses that need no fitted model.

net_curve <- function(formula, data, ..., population, age, year, times, method, subset, weights) {
  answer <- ask(cohort_request("curve", match.call(), parent.frame(), terms_are = "by"))
  new_table(answer, label = paste(c(answer$fields$quantity, answer$fields$contrast), collapse = ": "))
}

life_table <- function(formula, data, ..., population, age, year, breaks, subset, weights) {
  new_table(ask(cohort_request("lifetable", match.call(), parent.frame(), terms_are = "by")))
}

mortality_ratio <- function(formula, data, ..., population, age, year, breaks, subset, weights) {
  new_table(ask(cohort_request("smr", match.call(), parent.frame(), terms_are = "by")), label = "Standardised mortality ratio")
}

impute <- function(formula, data, ..., fill, imputations, seed, population, age, year) {
  request <- cohort_request("impute", match.call(), parent.frame(), except = "fill")
  if (!missing(fill)) {
    fills <- lapply(c(fill), as_value, request = request, option = "fill", takes = "FORMULA")
    set_option(request, "fill", unname(fills), "fill")
    refuse_computed_from(request, unlist(lapply(sub("~.*", "", fills), function(left) all.vars(str2lang(left)))))
  }
  set_option(request, "out", expect_output(request, "copies.csv"), "out")

  answer <- ask(request)
  copies <- answer$outputs$copies.csv
  for (name in intersect(names(Filter(is.factor, request$data)), names(copies))) {
    original <- request$data[[name]]
    copies[[name]] <- factor(copies[[name]], levels(original), ordered = is.ordered(original))
  }
  structure(copies, class = c("netsurv_table", "data.frame"), fields = answer$fields, text = answer$text)
}

write_report <- function(formula, data, file = "report.html", ..., population, age, year, by, subset, weights) {
  request <- cohort_request("report", match.call(), parent.frame(), except = "file")
  set_option(request, "out", full_path(file), "file")
  ask(request)
  invisible(file)
}

describe_data <- function(data, ...) {
  request <- new_request("describe", data, parent.frame())
  add_arguments(request, match.call(), "data")
  request$arguments <- list(attach_input(request, "data", request$data))
  new_table(ask(request))
}

netsurv_run <- function(command, arguments = list(), ...) {
  netsurv_options(command)
  request <- new_request(command, env = parent.frame())
  as_argument <- function(value) if (is.character(value)) value else attach_input(request, "input", value)
  request$arguments <- lapply(if (is.object(arguments)) list(arguments) else unname(as.list(arguments)), as_argument)
  add_arguments(request, match.call(), c("command", "arguments"))
  new_table(ask(request, text = command != "simulate cohort"))
}

# A data frame that remembers the result's other fields, and its printed form.
new_table <- function(answer, label = NULL) {
  text <- if (is.character(answer$text)) answer$text
  structure(answer$table, class = c("netsurv_table", "data.frame"), fields = answer$fields, text = text, label = label)
}

summary.netsurv_table <- function(object, ...) {
  if (is.null(attr(object, "text"))) {
    return(NextMethod())
  }
  structure(list(fields = attr(object, "fields"), text = attr(object, "text")), class = "netsurv_summary")
}
