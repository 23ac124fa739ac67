test_that("the usual methods agree with each other", {
  errors <- summary(fit)$coefficients$se
  expect_equal(unname(sqrt(diag(vcov(fit)))), errors, tolerance = 1e-12)
  expect_equal(confint(fit, level = 0.9), confint.default(fit, level = 0.9))
  expect_equal(c(AIC(fit), BIC(fit)), c(fit$fields$aic, fit$fields$bic))
  expect_equal(nobs(fit), nrow(patients))
  expect_identical(dim(vcov(fit_cox(Surv(days, dead) ~ 1, patients, quiet = TRUE))), c(0L, 0L))
  expect_match(capture.output(fit), "Log likelihood", all = FALSE)

  smaller <- on_demo(fit_flexible, ~ rcs(age, 3), df = 4)
  compared <- anova(smaller, fit)
  expect_identical(compared$model, c("smaller", "fit"))
  expect_equal(compared$chi2[[2]], 2 * as.numeric(logLik(fit) - logLik(smaller)))
})

test_that("tidy and glance follow broom's names", {
  skip_if_not_installed("generics")
  tidied <- generics::tidy(fit, conf.int = TRUE, exponentiate = TRUE)
  expect_named(tidied, c("term", "estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"))
  expect_equal(tidied$conf.low, unname(exp(confint(fit)[, 1])))
  expect_equal(generics::glance(fit)$AIC, AIC(fit))
})

test_that("an average is the mean of each row's prediction", {
  each <- predict(fit, patients, times = 5, quiet = TRUE)
  means <- predict(fit, patients, times = 5, average = TRUE, by = sex, quiet = TRUE)
  expect_equal(means$estimate, as.vector(tapply(each$estimate, patients$sex, mean)))

  rows <- data.frame(age = c(60, 80), sex = factor(c("male", "female")), when = c(1, 5))
  at_rows <- predict(fit, at = rows[1:2], times = c(1, 5), quiet = TRUE)
  expect_equal(predict(fit, rows, times = when, quiet = TRUE)$estimate, at_rows$estimate[c(1, 4)])
})

test_that("selection, checks and the report work", {
  selection <- on_demo(select_model, ~ age + sex, df = 3:4)
  expect_equal(AIC(selection$best), min(selection$candidates$aic))
  expect_gt(predict(selection$average, at = list(age = 70, sex = "male"), times = 5, quiet = TRUE)$estimate, 0)

  checked <- check_fit(selection$best, patients, quiet = TRUE)
  expect_identical(checked$term[1:2], c("age", "sex=male"))
  expect_equal(nrow(attr(checked, "residuals")), nrow(checked) * sum(patients$dead))

  page <- file.path(folder, "page.html")
  suppressWarnings(on_demo(write_report, ~sex, file = page, by = sex, df = 3, data = patients[1:1500, ]))
  expect_match(readLines(page, 2), "html", all = FALSE)
})

test_that("imputed copies keep their factors, and pool", {
  incomplete <- transform(patients, diabetic = factor(diabetes, 1:0, c("yes", "no")))
  incomplete$diabetic[seq(1, nrow(patients), 5)] <- NA

  copies <- on_demo(impute, ~ age + diabetic, df = 3, fill = diabetic ~ age, imputations = 3, data = incomplete)
  pooled <- on_demo(fit_flexible, ~ age + diabetic, df = 3, imputation = "_imputation", data = copies)

  expect_identical(levels(copies$diabetic), c("yes", "no"))
  expect_equal(nobs(pooled), nrow(patients))
  expect_named(coef(pooled)[2], "diabetic=no")
  expect_error(AIC(pooled), class = "netsurv_not_applicable")
  expect_error(on_demo(impute, ~ I(diabetic %in% "yes"), fill = diabetic ~ age, data = incomplete), "before diabetic is imputed")
})

test_that("plots span what they draw", {
  pdf(NULL)
  on.exit(dev.off())
  spans <- function(values, axis) all(findInterval(values, par("usr")[axis]) == 1)

  curve <- plot(on_demo(net_curve, ~sex, times = 0:5))
  expect_true(spans(curve$lower, 3:4))
  table <- plot(on_demo(life_table, ~sex, breaks = 0:5))
  expect_true(spans(table$cns_pp, 3:4))
  ratio <- plot(on_demo(mortality_ratio, ~sex))
  expect_true(spans(ratio$upper, 1:2))
  hazard <- plot(fit, type = "hazard", at = list(age = 70, sex = "male"), quiet = TRUE)
  expect_true(spans(log10(hazard$estimate), 3:4))
  ratio <- plot(fit, type = "hazard", at = list(age = 70, sex = "male"), versus = list(sex = "female"), contrast = "ratio",
                ylim = c(0.1, 10), quiet = TRUE)
  expect_identical(attr(ratio, "label"), "Excess hazard ratio")
  expect_true(spans(c(-1, 1), 3:4))
  plot(fit, type = "centile", centiles = c(5, 10), at = list(age = 70, sex = "male"), quiet = TRUE)
  expect_true(spans(c(5, 10), 1:2))
  plot(fit)
  expect_true(spans(confint(fit)[1:4, ], 1:2))
})
