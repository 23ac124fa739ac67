# What follows from a fitted model.

predict.netsurv_model <- function(object, newdata = NULL, type = "survival", ..., times, at, average) {
  predict_from(object, newdata, type, match.call(), parent.frame(), except = c("object", "newdata", "type"))
}

predict_from <- function(model, newdata, type, call, env, except) {
  request <- model_request("predict", model, newdata, env)
  request$arguments <- c(request$arguments, gsub("_", "-", type, fixed = TRUE))
  request$names$data <- "newdata"

  # Times and centiles are numbers, or the name of a column that has each row's own.
  for (name in intersect(c("times", "centiles"), names(call))) {
    if (is.name(call[[name]]) && is_column(request, call[[name]])) {
      call[[name]] <- as.character(call[[name]])
    }
    set_option(request, name, as_plain(eval(call[[name]], env)), name)
  }
  add_arguments(request, call, c(except, "times", "centiles"))
  if (!is.null(newdata)) {
    request$options$data <- attach_input(request, "newdata", request$data)
  }

  is_per_row <- !is.null(newdata) && !isTRUE(request$options$average)
  new_table(ask(request, text = !is_per_row), label = type)
}

check_fit <- function(model, data, ...) {
  request <- model_request("check", model, data, parent.frame())
  add_arguments(request, match.call(), c("model", "data"))
  request$arguments <- c(request$arguments, attach_input(request, "data", request$data))
  for (part in setdiff(c("residuals", "bridges"), names(request$options))) {
    request$options[[part]] <- expect_output(request, paste0(part, ".csv"))
  }

  answer <- ask(request)
  structure(new_table(answer), residuals = answer$outputs$residuals.csv, bridges = answer$outputs$bridges.csv)
}

baseline_hazard <- function(model, ...) {
  request <- model_request("baseline", model, NULL, parent.frame())
  add_arguments(request, match.call(), "model")
  new_table(ask(request))
}

model_request <- function(command, model, data, env) {
  require_model(model)
  request <- new_request(command, with_derived_columns(model, data), env)
  request$arguments <- list(attach_input(request, "model", model))
  request
}

# A column that cannot be computed may not be needed. If it is, the executable names it.
with_derived_columns <- function(model, data) {
  if (!is.data.frame(data)) {
    return(data)
  }
  for (name in setdiff(names(model$derived), names(data))) {
    expr <- model$derived[[name]]
    value <- if (any(all.vars(expr) %in% names(data))) tryCatch(eval(expr, data, model$env), error = function(error) NULL)
    if (length(value) == nrow(data)) {
      data[[name]] <- value
    }
  }
  data
}
