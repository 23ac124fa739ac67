# Fitting, choosing, saving and opening models. Arguments are read from the call, as the survival package reads them.

fit_flexible <- function(formula, data, ..., population, age, year, df, tvc, subset, weights) {
  fit_family("flexible", match.call(), parent.frame())
}

fit_penalised <- function(formula, data, ..., population, age, year, subset, weights) {
  fit_family("penalised", match.call(), parent.frame())
}

fit_log_hazard <- function(formula, data, ..., population, age, year, df, tvc, subset, weights) {
  fit_family("log-hazard", match.call(), parent.frame())
}

fit_piecewise <- function(formula, data, ..., population, age, year, breaks, tvc, subset, weights) {
  fit_family("piecewise", match.call(), parent.frame())
}

fit_cure <- function(formula, data, ..., population, age, year, form, link, subset, weights) {
  fit_family("cure", match.call(), parent.frame())
}

fit_multiplicative <- function(formula, data, ..., population, age, year, breaks, subset, weights) {
  fit_family("multiplicative", match.call(), parent.frame())
}

fit_cox <- function(formula, data, ..., ties, subset, weights) {
  fit_family("cox", match.call(), parent.frame())
}

fit_em <- function(formula, data, ..., population, age, year, smoothing, subset, weights) {
  fit_family("em", match.call(), parent.frame())
}

fit_family <- function(family, call, env) {
  request <- cohort_request(paste("fit", family), call, env)
  keep_model(request, "save")
  answer <- ask(request)
  new_model(answer$outputs$save.json, answer, request, call)
}

keep_model <- function(request, option) {
  if (!is.null(request$options[[option]])) {
    refuse("usage", "There is no argument `", option, "` here. The model is returned: give it to write_model().")
  }
  request$options[[option]] <- expect_output(request, paste0(option, ".json"))
}

select_model <- function(formula, data, ..., family = "flexible", population, age, year, df, tvc, subset, weights) {
  call <- match.call()
  command <- paste("select", gsub("_", "-", family, fixed = TRUE))
  request <- cohort_request(command, call, parent.frame(), except = "family")
  keep_model(request, "save")
  keep_model(request, "save_average")
  answer <- ask(request)

  reopen <- function(text) new_model(text, show_model(list(model = charToRaw(text))), request, call)
  selection <- list(
    candidates = answer$table, best = reopen(answer$outputs$save.json),
    average = reopen(answer$outputs$save_average.json), fields = answer$fields, text = answer$text
  )
  structure(selection, class = "netsurv_selection")
}

print.netsurv_selection <- function(x, ...) {
  cat(x$text)
  invisible(x)
}

read_model <- function(file) {
  request <- new_request("show")
  request$arguments <- list(attach_input(request, "model", file))
  answer <- ask(request)
  new_model(readChar(file, file.size(file), useBytes = TRUE), answer, request, call = NULL)
}

write_model <- function(model, file) {
  require_model(model)
  unfinished <- tempfile(".netsurv-", dirname(file))
  on.exit(unlink(unfinished))
  written <- tryCatch(
    is.null(writeBin(model$model, unfinished)) && file.rename(unfinished, file),
    warning = function(warning) FALSE
  )
  if (!written) {
    refuse("cannot-write", "Cannot write ", file, ". Check that its folder exists and may be written to.")
  }
  invisible(file)
}

# A model is its file's bytes and what was printed of it, so it survives saveRDS().
new_model <- function(text, answer, request, call) {
  model <- list(
    model = charToRaw(text), table = answer$table, fields = answer$fields, text = answer$text,
    warnings = Filter(function(problem) problem$severity == "warning", answer$problems),
    call = call, derived = recipes_of(request)
  )
  structure(model, class = "netsurv_model")
}

# What the executable says of a fitted model. The fit has already given its notes and warnings.
show_model <- function(model, ...) {
  request <- new_request("show")
  request$inputs$model <- model$model
  request$arguments <- list("model")
  request$options <- list(quiet = TRUE, ...)
  withCallingHandlers(ask(request), netsurv_warning = function(warning) invokeRestart("muffleWarning"))
}

require_model <- function(model) {
  if (!inherits(model, "netsurv_model")) {
    refuse("usage", "A model from a fit_ function or read_model() is needed, not a ", class(model)[[1]], ".")
  }
}
