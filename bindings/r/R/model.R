# R's usual methods for a fitted model. Every number comes from the executable.

print.netsurv_model <- function(x, ...) {
  print(summary(x))
  invisible(x)
}

summary.netsurv_model <- function(object, level = NULL, ...) {
  refuse_dots(...)
  shown <- if (is.null(level)) object else show_model(object, level = level)
  summary <- list(coefficients = shown$table, fields = shown$fields, text = shown$text, warnings = object$warnings)
  structure(summary, class = "netsurv_summary")
}

print.netsurv_summary <- function(x, ...) {
  cat(x$text)
  for (warning in x$warnings) {
    cat("\n", paste0(strwrap(paste("Warning:", warning$message)), "\n"), sep = "")
  }
  invisible(x)
}

coef.netsurv_model <- function(object, ...) {
  stats::setNames(object$table$estimate, object$table$term)
}

vcov.netsurv_model <- function(object, ...) {
  table <- show_model(object, covariance = TRUE)$table
  matrix(as.numeric(unlist(table[-1])), nrow(table), nrow(table), dimnames = list(table[[1]], table[[1]]))
}

confint.netsurv_model <- function(object, parm, level = 0.95, ...) {
  if (!isTRUE(level > 0 && level < 1)) {
    refuse("invalid-option", "`level` must be between 0 and 1, such as 0.95.")
  }
  table <- show_model(object, level = level)$table
  percents <- 100 * c(1 - level, 1 + level) / 2
  labels <- paste(format(percents, trim = TRUE, digits = 3), "%")
  limits <- matrix(c(table$lower, table$upper), ncol = 2, dimnames = list(table$term, labels))
  if (missing(parm)) limits else limits[parm, , drop = FALSE]
}

# BIC() counts the deaths, as netsurv and Stata do, so they stand in the attribute nobs.
logLik.netsurv_model <- function(object, ...) {
  fields <- object$fields
  if (!isTRUE(is.finite(fields$aic))) {
    refuse("not-applicable", "This model has no likelihood of its own: it comes from the EM method, or is pooled.")
  }
  df <- if (isTRUE(is.finite(fields$edf))) fields$edf else fields$parameters
  structure(fields$logLikelihood, df = df, nobs = fields$events, class = "logLik")
}

nobs.netsurv_model <- function(object, ...) {
  object$fields$observations
}

anova.netsurv_model <- function(object, ..., test = "Chisq") {
  if (!isTRUE(test %in% c("Chisq", "LRT"))) {
    refuse("invalid-option", "`test` can only be \"Chisq\" or \"LRT\": both mean the likelihood-ratio test.")
  }
  models <- list(object, ...)
  if (length(models) < 2) {
    refuse("usage", "anova() compares models: give two or more, as in anova(smaller, larger).")
  }
  lapply(models, require_model)
  given <- as.list(substitute(list(object, ...)))[-1]
  labels <- ifelse(vapply(given, is.name, logical(1)), as.character(given), paste("model", seq_along(given)))

  request <- new_request("compare")
  request$arguments <- unname(Map(attach_input, list(request), labels, models))
  new_table(ask(request))
}

tidy.netsurv_model <- function(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...) { # nolint
  table <- if (conf.int) show_model(x, level = conf.level)$table else x$table
  scale <- if (exponentiate) exp else identity
  tidied <- data.frame(
    term = table$term, estimate = scale(table$estimate), std.error = table$se, statistic = table$z, p.value = table$p
  )
  if (conf.int) cbind(tidied, conf.low = scale(table$lower), conf.high = scale(table$upper)) else tidied
}

glance.netsurv_model <- function(x, ...) { # nolint: object_name_linter.
  field <- function(name) c(x$fields[[name]], NA)[[1]]
  data.frame(
    nobs = field("observations"), nevent = field("events"), df = c(x$fields$edf, field("parameters"))[[1]],
    logLik = if (is.na(field("aic"))) NA else field("logLikelihood"), AIC = field("aic"), BIC = field("bic")
  )
}

refuse_dots <- function(...) {
  if (...length() > 0) {
    refuse("usage", "These arguments would have no effect: ", toString(names(list(...))), ".")
  }
}
