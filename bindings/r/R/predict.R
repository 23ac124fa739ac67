# What follows from a fitted model.

predict.netsurv_model <- function(object, newdata = NULL, type = "survival", ..., times, at, average) {
  predict_from(object, newdata, type, match.call(), parent.frame(), except = c("object", "newdata", "type"))
}

predict_from <- function(model, newdata, type, call, env, except) {
  if (is.list(newdata) && !is.object(newdata)) {
    newdata <- as.data.frame(newdata, check.names = FALSE)
  }
  if (!is.null(call$competing)) {
    call$competing <- evaluate_argument(call$competing, env)
  }
  competing <- if (is.object(call$competing)) list(call$competing) else as.list(call$competing)
  recipes <- merge_recipes(c(list(model), competing))
  request <- model_request("predict", model, with_derived_columns(recipes, newdata), env)
  request$arguments <- c(request$arguments, gsub("_", "-", type, fixed = TRUE))
  request$names$data <- "newdata"

  # Times and centiles are numbers, or the name of a column that has each row's own.
  for (name in intersect(c("times", "centiles"), names(call))) {
    if (is.name(call[[name]]) && is_column(request, call[[name]])) {
      call[[name]] <- as.character(call[[name]])
    }
    set_option(request, name, as_plain(evaluate_argument(call[[name]], env)), name)
  }
  add_arguments(request, call, c(except, "times", "centiles"))
  refuse_stale_columns(recipes, request$options)
  if (!is.null(newdata)) {
    request$options$data <- attach_input(request, "newdata", request$data)
  }

  is_per_row <- !is.null(newdata) && !isTRUE(request$options$average)
  answer <- ask(request, text = !is_per_row)
  new_table(answer, label = answer$fields$label)
}

check_fit <- function(model, data, ...) {
  require_model(model)
  request <- model_request("check", model, with_derived_columns(model$derived, data), parent.frame())
  add_arguments(request, match.call(), c("model", "data"))
  request$arguments <- c(request$arguments, attach_input(request, "data", request$data))
  for (part in setdiff(c("residuals", "bridges"), names(request$options))) {
    request$options[[part]] <- expect_output(request, paste0(part, ".csv"))
  }

  answer <- ask(request)
  structure(new_table(answer), residuals = answer$outputs$residuals.csv, bridges = answer$outputs$bridges.csv)
}

baseline_hazard <- function(model, ...) {
  require_model(model)
  request <- model_request("baseline", model, NULL, parent.frame())
  add_arguments(request, match.call(), "model")
  new_table(ask(request))
}

model_request <- function(command, model, data, env) {
  request <- new_request(command, data, env)
  request$arguments <- list(attach_input(request, "model", model))
  request
}
