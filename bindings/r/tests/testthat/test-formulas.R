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
