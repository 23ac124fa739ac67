# An expression must keep its R meaning, whether it is translated or computed in R.

effect_of <- function(terms, data = patients) unname(coef(on_demo(fit_flexible, terms, df = 1, data = data)))

test_that("an expression equals the column that R computes from it", {
  data <- transform(patients, grade = ordered(diabetes + (age > 70), 2:0), `odd name` = glucose, check.names = FALSE)
  centre <- 70
  expressions <- alist(
    -age^2 / 1000, (-age)^2 / 1000, 2^-diabetes, age - (glucose - 1), age / (2 * diabetes + 1), !diabetes == 1,
    age - centre, age - mean(age), log(age, 2), age %% 10, pmax(age, 60), sex == "male", sex %in% "male",
    grade > "1", grade == 2, admitted > as.Date("2002-01-01"), as.numeric(format(admitted, "%Y")) - 2000,
    age > 60 & diabetes == 0 | sex != "male", 1e-3 * age, patients$age
  )
  for (expr in expressions) {
    data$computed <- eval(expr, data)
    expect_equal(effect_of(eval(bquote(~ I(.(expr)))), data), effect_of(~computed, data), label = deparse1(expr))
  }
})

test_that("R expands the formula", {
  expect_identical(effect_of(~ (age + diabetes)^2), effect_of(~ age + diabetes + age:diabetes))
  expect_identical(effect_of(~ age * diabetes - age:diabetes), effect_of(~ age + diabetes))
  knots <- c(40, 70, 90)
  expect_identical(
    effect_of(~ rcs(age, knots = knots) + offset(diabetes / 2)),
    command_line(
      "fit", "flexible", demo_cohort, "--df", "1", "--covariates", "rcs(age, knots=(40,70,90)) + offset(diabetes/2)"
    )$coefficients$estimate
  )
  expect_error(effect_of(~ age - 1), "intercept")
  expect_error(effect_of(~ poly(age, 2)), "rcs")
})

test_that("a column that R computed is computed again for new data", {
  model <- on_demo(fit_flexible, ~ cut(age, c(0, 65, Inf)), df = 1)
  survival <- predict(model, data.frame(age = c(50, 65, 66)), times = 1, quiet = TRUE)$estimate
  expect_identical(survival[[1]], survival[[2]])
  expect_gt(survival[[2]], survival[[3]])
})

test_that("factors, labels and names cross as they are", {
  reordered <- transform(patients, sex = factor(sex, c("unused", "male", "female")))
  expect_named(coef(on_demo(fit_flexible, ~sex, df = 1, data = reordered))[1], "sex=female")

  named <- patients
  named[["$(touch x); --help @y"]] <- named$diabetes
  model <- on_demo(fit_flexible, ~`$(touch x); --help @y`, df = 1, data = named)
  expect_named(coef(model)[1], "$(touch x); --help @y")

  numbers <- data.frame(age = 70, sex = "male", x = c(0.1 + 0.2, 5e-324, NA), text = c("\u017eena", "\"\nx", NA))
  back <- predict(fit, numbers, times = 1, keep = "all", quiet = TRUE)
  expect_identical(list(back$x, back$text), list(numbers$x, numbers$text))

  skip_if_not_installed("haven")
  labelled <- transform(patients, sex = haven::labelled(as.numeric(sex == "male"), c(female = 0, male = 1)))
  expect_equal(effect_of(~sex, labelled), effect_of(~sex))
})

test_that("new rows get the constants and factor levels of the fit", {
  data <- transform(patients, group = factor(agegroup))
  old <- which(data$agegroup == "76plus")[1:3]
  new_rows <- transform(data[old, ], group = as.character(group))
  limit <- 80
  terms <- c(~ ifelse(age > median(age), 1, 0), ~ scale(age), ~ as.numeric(group), ~ relevel(group, "60to75"), ~ pmin(age, limit))
  for (term in terms) {
    limit <- 80
    data$computed <- drop(eval(term[[2]], data))
    model <- on_demo(fit_flexible, term, df = 1, data = data)
    limit <- 0
    expected <- predict(on_demo(fit_flexible, ~computed, df = 1, data = data), data[old, ], times = 5, quiet = TRUE)
    expect_equal(predict(model, new_rows, times = 5, quiet = TRUE)$estimate, expected$estimate, label = deparse1(term))
  }
})

test_that("a column that depends on the other rows serves the fit's own rows only", {
  for (term in c(~ rank(age), ~ cut(age, 3), ~ as.numeric(factor(agegroup)), ~ ave(glucose, sex))) {
    model <- on_demo(fit_flexible, term, df = 1)
    expected <- predict(on_demo(fit_flexible, ~x, df = 1, data = cbind(patients, x = eval(term[[2]], patients))),
                        cbind(patients, x = eval(term[[2]], patients)), times = 5, average = TRUE, quiet = TRUE)
    expect_equal(predict(model, patients, times = 5, average = TRUE, quiet = TRUE)$estimate, expected$estimate)
    expect_error(predict(model, patients[1:9, ], times = 5), "depends on all the rows")
  }
})

test_that("a pattern cannot change a column and leave one that R computed from it", {
  model <- on_demo(fit_flexible, ~ age + sex + pmax(age, 70), df = 1, subset = sex %in% c("male", "female"))
  average <- function(data, ...) predict(model, data, times = 5, average = TRUE, quiet = TRUE, ...)$estimate

  for (pattern in list(list(age = 90), data.frame(age = 90), "sex=male,age=90")) {
    expect_error(average(patients, at = pattern), "`at` sets age")
  }
  expect_error(average(patients, at = list(sex = "male"), versus = list(age = 90)), "`versus` sets age")
  expect_equal(average(patients, at = list(age = 90, `pmax(age, 70)` = 90)), average(transform(patients, age = 90)))
  expect_equal(average(patients, at = list(sex = "male")), average(transform(patients, sex = "male")))
})

test_that("a competing model's computed columns are computed too", {
  data <- transform(patients, cause = dead * (1 + id %% 2), high = pmax(glucose, 8))
  first <- fit_flexible(Surv(days / 365.25, cause == 1) ~ age, data, df = 1, quiet = TRUE)
  incidence <- function(formula) {
    second <- fit_flexible(formula, data, df = 1, quiet = TRUE)
    predict(first, data[1:3, ], "incidence", competing = second, times = 5, quiet = TRUE)$estimate
  }
  expect_equal(incidence(Surv(days / 365.25, cause == 2) ~ pmax(glucose, 8)), incidence(Surv(days / 365.25, cause == 2) ~ high))
})

test_that("a model made inside a function does not carry that function's data", {
  fit_copy <- function(copy) fit_flexible(Surv(days / 365.25, dead) ~ pmax(age, 60), copy, df = 1, quiet = TRUE)
  expect_lt(length(serialize(fit_copy(patients), NULL)), length(serialize(patients, NULL)) / 5)
})

test_that("the survival package's ways of writing a formula mean the same", {
  skip_if_not_installed("survival")
  data <- transform(patients, years = (days + 1) / 365.25, gender = sex)
  data$outcome <- survival::Surv(data$years, data$dead)
  data$late <- survival::Surv(data$years / 3, data$years, data$dead)
  cox <- function(formula) vcov(fit_cox(formula, data, quiet = TRUE))

  expect_identical(cox(outcome ~ age), cox(Surv(years, dead) ~ age))
  expect_identical(cox(late ~ age), cox(Surv(years / 3, years, dead, type = "counting") ~ age))
  expect_identical(
    cox(Surv(years, dead) ~ age + survival::strata(sex) + survival::cluster(id) + stats::offset(diabetes)),
    cox(Surv(years, dead) ~ age + strata(sex) + cluster(id) + offset(diabetes))
  )
  expect_error(cox(Surv(years, dead, type = "left") ~ age), "only times and an event")
  expect_error(cox(survival::Surv(years, years + 1, type = "interval2") ~ age), "only times and an event")
  expect_error(cox(Surv(years, dead) ~ survival::frailty(id)), "re\\(g\\)")
  expect_identical(on_demo(net_curve, ~ strata(sex), times = 5)$estimate, on_demo(net_curve, ~sex, times = 5)$estimate)

  renamed <- on_demo(net_curve, ~1, times = 5, let = list(sex = gender), data = data[names(data) != "sex"])
  expect_identical(renamed$estimate, on_demo(net_curve, ~1, times = 5)$estimate)
  expect_error(on_demo(net_curve, ~1, rmap = list(age = age)), "let = list")
})

test_that("Boundary.knots gives the curves of the splines package", {
  basis <- splines::ns(patients$age, knots = c(60, 75), Boundary.knots = c(40, 90))
  expect_equal(
    logLik(on_demo(fit_flexible, ~ ns(age, knots = c(60, 75), Boundary.knots = c(40, 90)), df = 1)),
    logLik(on_demo(fit_flexible, ~ basis[, 1] + basis[, 2] + basis[, 3], df = 1))
  )
  expect_message(fit_cox(Surv(days + 1, dead) ~ ns(age, knots = c(60, 75)), patients), "boundary knots")
})

test_that("arguments may come through another function's dots", {
  age <- 0
  horizon <- 5
  curves <- lapply(
    list(patients), net_curve,
    formula = Surv(days / 365.25, dead) ~ 1, population = "us", age = age, year = admitted, censor_at = horizon, times = 4, quiet = TRUE
  )
  expect_identical(curves[[1]]$estimate, on_demo(net_curve, ~1, censor_at = 5, times = 4)$estimate)
})

test_that("several columns may be named in any of R's ways", {
  kept <- function(...) names(predict(fit, patients[1:2, ], times = 1, quiet = TRUE, ...))[2:3]
  expect_identical(kept(keep = c("sex", "id")), c("sex", "id"))
  expect_identical(kept(keep = c(sex, id)), c("sex", "id"))
  expect_identical(
    on_demo(net_curve, ~ quantiles(age, 3), times = 5)$estimate,
    command_line("curve", demo_cohort, "--by", "quantiles(age, 3)", "--times", "5")$rows$estimate
  )
})
