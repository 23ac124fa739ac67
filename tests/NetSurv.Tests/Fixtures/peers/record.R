# Records what survival, relsurv, rstpm2 and survPen say of the two simulated cohorts. Run it in this folder: Rscript record.R
# Each case of answers.json has columns that are named, and ordered, as in NetSurv's output. The tests in Peers/ hold the matching commands.
peers <- c("survival", "relsurv", "rstpm2", "survPen")
for (peer in peers) suppressMessages(library(peer, character.only = TRUE))

z <- qnorm(0.975)
times <- c(0.5, 1, 3, 6)
cases <- list()

# The cohorts ----

# NetSurv's table "us" has the rates of survexp.us.
rate_at_exit <- function(cohort, time) {
  cell <- cbind(floor(cohort$age + time + 1e-9) + 1, match(cohort$sex, c("male", "female")), floor(cohort$year + time + 1e-9) - 1939)
  unclass(survival::survexp.us)[cell] * 365.25
}

registry <- read.csv("registry.csv")
registry$rate <- rate_at_exit(registry, registry$time)

# Times are rounded up to months, so that deaths tie with each other, with censorings and with entries.
late <- read.csv("late-entry.csv")
late$time <- (floor(late$time * 12) + 1) / 12
late <- late[late$time > late$entry, ]
late$rate <- rate_at_exit(late, late$time)
late$state <- factor(ifelse(late$dead == 0, "alive", ifelse(late$cause == 1, "disease", "other")))

coefficients_of <- function(fit, terms, covariance = vcov(fit)) {
  list(estimate = coef(fit)[terms], se = sqrt(diag(covariance))[terms])
}

# survival ----

cox <- function(formula, ...) {
  fit <- do.call(survival::coxph, list(formula, late, control = survival::coxph.control(eps = 1e-11), ...))
  c(coefficients_of(fit, c("age", "treated")), logLikelihood = fit$loglik[2])
}
plain <- Surv(entry, time, dead) ~ age + treated
stratified <- update(plain, ~ . + strata(sex))
for (ties in c("efron", "breslow")) {
  cases[[paste("cox", ties)]] <- cox(plain, ties = ties)
  cases[[paste("cox", ties, "strata")]] <- cox(stratified, ties = ties)
  cases[[paste("cox", ties, "robust")]] <- cox(stratified, ties = ties, cluster = late$id)
  cases[[paste("cox", ties, "cluster")]] <- cox(stratified, ties = ties, cluster = late$clinic)
}
cases[["cox breslow weights"]] <- cox(stratified, ties = "breslow", weights = late$weight, cluster = late$id)
cases[["cox efron weights"]] <- cox(stratified, ties = "efron", weights = late$weight, cluster = late$id)

curve_of <- function(fit, at = times) {
  rows <- summary(fit, times = at)
  list(estimate = rows$surv, se = rows$std.err, lower = rows$lower, upper = rows$upper)
}
by_treatment <- Surv(entry, time, dead) ~ treated
cases[["kaplan-meier"]] <- curve_of(survfit(by_treatment, late, conf.type = "log-log"))
cases[["kaplan-meier weights"]] <- curve_of(survfit(by_treatment, late, weights = weight, id = id, robust = TRUE, conf.type = "log-log"))
cases[["log-rank"]] <- list(chi2 = survdiff(Surv(time, dead) ~ treated, late)$chisq)

states <- summary(survfit(Surv(entry, time, state) ~ treated, late, id = id, conf.type = "log"), times = times)
for (cause in c("disease", "other")) {
  column <- match(cause, states$states)
  columns <- list(estimate = states$pstate, se = states$std.err, lower = states$lower, upper = states$upper)
  cases[[paste("aalen-johansen", cause)]] <- lapply(columns, function(values) values[, column])
}

# A death in hospitals 1 to 7 is known only to the year of follow-up. One in the first year is censored on the left.
visits <- registry
within_year <- visits$dead == 1 & visits$hospital <= 7
visits$from <- ifelse(within_year, floor(visits$time), visits$time)
visits$from[visits$from == 0] <- NA
visits$to <- ifelse(within_year, floor(visits$time) + 1, ifelse(visits$dead == 1, visits$time, NA))
weibull <- survreg(Surv(from, to, type = "interval2") ~ age + treated, visits, control = survreg.control(rel.tolerance = 1e-13))
log_centiles <- predict(weibull, data.frame(age = 70, treated = 1), type = "uquantile", p = c(0.1, 0.25, 0.5), se.fit = TRUE)
cases[["weibull"]] <- list(estimate = -coef(weibull)[c("age", "treated")] / weibull$scale, logLikelihood = weibull$loglik[2])
cases[["weibull centile"]] <- with(log_centiles, list(estimate = exp(fit), lower = exp(fit - z * se.fit), upper = exp(fit + z * se.fit)))

# relsurv ----

# survexp.us changes its year on a birthday. This copy changes it at the new year, as NetSurv does, and every year has relsurv's length.
days_a_year <- 365.241
as_date <- function(year) as.Date((year - 1970) * days_a_year, origin = "1970-01-01")
us <- survexp.us
us[] <- unclass(survexp.us) * 365.25 / days_a_year
attr(us, "type") <- c(2, 1, 3)
attr(us, "cutpoints") <- list((0:109) * days_a_year, NULL, as_date(1940:2014))
in_days <- transform(registry, days = time * days_a_year, age = age * days_a_year, year = as_date(year), decades = (age - 70) / 10)

# relsurv's curves stand only at exits, so they are read at the last exit before each time.
exits <- vapply(times, function(time) max(registry$time[registry$time <= time]), 0)
for (method in c("pohar-perme", "ederer2")) {
  fit <- rs.surv(Surv(days, dead) ~ 1, in_days, us, method = method, conf.type = "log-log", precision = 0.1)
  row <- match(exits * days_a_year, fit$time)
  cases[[method]] <- list(time = exits, estimate = fit$surv[row], se = fit$surv[row] * fit$std.err[row],
                          lower = pmin(fit$lower, fit$upper)[row], upper = pmax(fit$lower, fit$upper)[row])
}
cases[["net test treated"]] <- list(chi2 = rs.diff(Surv(days, dead) ~ treated, in_days, us, precision = 0.1)$test.stat)
cases[["net test stage"]] <- list(chi2 = rs.diff(Surv(days, dead) ~ stage, in_days, us, precision = 0.1)$test.stat)

piecewise <- rsadd(Surv(days, dead) ~ decades + treated, in_days, us, int = c(0, 1, 2, 4, 7), control = list(epsilon = 1e-12, maxit = 50))
cases[["piecewise"]] <- list(estimate = piecewise$coefficients[1:2], se = sqrt(diag(piecewise$var))[1:2])
cases[["piecewise hazard"]] <- list(estimate = exp(piecewise$coefficients[-(1:2)]))

# rstpm2 ----

# The knots are given, since rstpm2's centiles are not stpm2's. The effect of treatment changes with time, with one knot.
flexible <- function(response, cohort, ...) {
  splines <- ~ nsx(log(time), knots = log(c(0.5, 2, 4))) + treated:nsx(log(time), knots = log(1.5))
  arguments <- list(update(response, ~ age + treated), cohort, smooth.formula = splines, bhazard = cohort$rate, ...)
  do.call(rstpm2::stpm2, c(arguments, list(control = list(reltol.final = 1e-15))))
}
with_limits <- function(fit, type, newdata = data.frame(age = 70, treated = 1, time = times), ...) {
  rows <- predict(fit, newdata, type = type, se.fit = TRUE, ...)
  list(estimate = rows$Estimate, lower = pmin(rows$lower, rows$upper), upper = pmax(rows$lower, rows$upper))
}
fits <- list(
  hazard = flexible(Surv(time, dead) ~ 1, registry),
  odds = flexible(Surv(time, dead) ~ 1, registry, link.type = "PO"),
  normal = flexible(Surv(time, dead) ~ 1, registry, link.type = "probit"),
  theta = flexible(Surv(time, dead) ~ 1, registry, link.type = "AO", theta.AO = 2),
  late = flexible(Surv(entry, time, dead) ~ 1, late)
)

# rstpm2 is asked for limits on the scales that NetSurv uses. For survival on the odds and normal scales they are the linear predictor's.
survival_of <- function(name) {
  rows <- with_limits(fits[[name]], "surv", link = "cloglog")
  inverse <- list(odds = plogis, normal = pnorm)[[name]]
  if (is.null(inverse)) return(rows)
  predictor <- with_limits(fits[[name]], "link")
  list(estimate = rows$estimate, lower = inverse(-predictor$upper), upper = inverse(-predictor$lower))
}
untreated <- data.frame(age = 70, treated = 0, time = times)
for (name in names(fits)) {
  fit <- fits[[name]]
  case <- paste("flexible", name)
  cases[[case]] <- c(coefficients_of(fit, "age"), logLikelihood = -fit@min)
  cases[[paste(case, "xb")]] <- with_limits(fit, "link")
  cases[[paste(case, "survival")]] <- survival_of(name)
  cases[[paste(case, "hazard")]] <- with_limits(fit, "hazard", link = "log")
  cases[[paste(case, "ratio")]] <- with_limits(fit, "hr", untreated, var = "treated", link = "log")
  cases[[paste(case, "difference")]] <- with_limits(fit, "sdiff", untreated, var = "treated")
}
cases[["flexible hazard rmst"]] <- with_limits(fits$hazard, "rmst", data.frame(age = 70, treated = 1, time = 6), link = "log")
cases[["flexible hazard average"]] <- with_limits(fits$hazard, "meansurv", transform(registry, time = 3), link = "log")

# survPen ----

registry$hospital <- factor(registry$hospital)
formulas <- list(
  s = ~ smf(time, df = 5) + smf(age, df = 6) + treated,
  te = ~ tensor(time, age, df = c(4, 4)) + treated,
  re = ~ smf(time, df = 5) + treated + rd(hospital)
)
pattern <- data.frame(time = times, age = 80, treated = 1, hospital = factor(9, levels(registry$hospital)))
for (name in names(formulas)) {
  fit <- survPen(formulas[[name]], registry, t1 = time, event = dead, expected = rate, n.legendre = 200, tol.beta = 1e-7, tol.rho = 1e-7)
  rows <- predict(fit, pattern, n.legendre = 200)
  case <- paste("penalised", name)
  covariance <- fit$Vp
  dimnames(covariance) <- list(names(coef(fit)), names(coef(fit)))
  cases[[case]] <- c(coefficients_of(fit, "treated", covariance), logLikelihood = fit$ll.unpen, edf = sum(fit$edf))
  cases[[paste(case, "survival")]] <- list(estimate = rows$surv, lower = rows$surv.inf, upper = rows$surv.sup)
  cases[[paste(case, "hazard")]] <- list(estimate = rows$haz, lower = rows$haz.inf, upper = rows$haz.sup)
  if (name == "re") cases[[case]]$sd <- exp(summary(fit)$random.effects[[1]])
}

# The file ----

versions <- c(list(R = as.character(getRversion())), sapply(peers, function(peer) packageDescription(peer)$Version, simplify = FALSE))
numbers <- lapply(cases, function(case) lapply(case, as.numeric))
jsonlite::write_json(list(versions = lapply(versions, jsonlite::unbox), cases = numbers), "answers.json", digits = I(15), pretty = TRUE)
