test_that("Cox's model and Kaplan-Meier equal survival's", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  lung <- survival::lung

  # The status is 1 and 2.
  formula <- survival::Surv(time / 365.25, status) ~ age + factor(ph.ecog > 1) + strata(sex)
  ours <- fit_cox(formula, lung, quiet = TRUE)
  theirs <- survival::coxph(formula, lung, control = survival::coxph.control(eps = 1e-11))
  expect_equal(unname(coef(ours)), unname(coef(theirs)), tolerance = 1e-7)
  expect_equal(unname(vcov(ours)), unname(vcov(theirs)), tolerance = 1e-7)
  expect_equal(as.numeric(logLik(ours)), as.numeric(logLik(theirs)))

  formula <- survival::Surv(time / 365.25, status) ~ sex
  curve <- net_curve(formula, lung, times = c(0.5, 1), quiet = TRUE)
  expect_equal(curve$estimate, summary(survival::survfit(formula, lung), times = c(0.5, 1))$surv)
})

test_that("delayed entry and clusters equal survival's", {
  skip_if_not_installed("survival")
  heart <- transform(survival::heart, start = start / 365, stop = stop / 365)

  ours <- fit_cox(Surv(start, stop, event) ~ age + transplant + cluster(id), heart, quiet = TRUE)
  theirs <- survival::coxph(survival::Surv(start, stop, event) ~ age + transplant, heart, cluster = id)
  expect_equal(unname(coef(ours)), unname(coef(theirs)), tolerance = 1e-6)

  # Stata's sandwich, which netsurv follows, has the factor n / (n - 1).
  clusters <- length(unique(heart$id))
  expect_equal(unname(vcov(ours)), unname(vcov(theirs)) * clusters / (clusters - 1), tolerance = 1e-6)
})

test_that("net survival with a ratetable equals relsurv's", {
  skip_if_not_installed("relsurv")
  colrec <- transform(relsurv::colrec, diagnosed = as.Date(as.numeric(diag), origin = "1960-01-01"))
  year <- 365.241

  ours <- net_curve(Surv(time / year, stat) ~ sex, colrec,
    population = relsurv::slopop, age = age / year, year = diagnosed, times = c(1, 5), quiet = TRUE
  )
  theirs <- relsurv::rs.surv(survival::Surv(time, stat) ~ sex, colrec,
    ratetable = relsurv::slopop, rmap = list(age = age, year = diag), add.times = c(1, 5) * year
  )

  # relsurv steps through time a day at a time, where netsurv integrates exactly.
  expect_equal(ours$estimate, summary(theirs, times = c(1, 5) * year)$surv, tolerance = 1e-3)
})
