# Each analysis gives the command line's numbers, to the last bit.

families <- list(
  flexible = list(df = 3), penalised = list(), "log-hazard" = list(df = 3), piecewise = list(breaks = c(0, 0.1, 1, 5)),
  cure = list(form = "non-mixture"), multiplicative = list(), cox = list(ties = "breslow"), em = list()
)

for (family in names(families)) {
  test_that(paste("a", family, "model equals the command line's"), {
    own <- families[[family]]
    flags <- sprintf("--%s=%s", names(own), vapply(own, paste, character(1), collapse = ","))
    printed <- command_line("fit", family, demo_cohort, "--covariates", "sex + diabetes", flags)

    analysis <- as.name(paste0("fit_", sub("-", "_", family)))
    model <- suppressWarnings(do.call(on_demo, c(analysis, ~ sex + diabetes, own)))

    expect_identical(coef(model), setNames(printed$coefficients$estimate, printed$coefficients$term))
  })
}

test_that("every family has a function, and every named argument is an option", {
  commands <- unique(netsurv_options()$command)
  expect_setequal(sub("fit ", "", grep("^fit ", commands, value = TRUE)), names(families))

  functions <- c(
    setNames(paste0("fit_", sub("-", "_", names(families))), paste("fit", names(families))),
    curve = "net_curve", lifetable = "life_table", smr = "mortality_ratio", impute = "impute", report = "write_report",
    "select flexible" = "select_model", predict = "predict.netsurv_model"
  )
  own <- c("formula", "data", "...", "subset", "file", "family", "object", "newdata", "type")
  for (command in names(functions)) {
    arguments <- names(formals(getFromNamespace(functions[[command]], "netsurv")))
    expect_identical(setdiff(arguments, c(own, netsurv_options(command)$option)), character(), label = command)
  }
})

test_that("a model survives saveRDS, and passes to and from the command line", {
  write_model(fit, file.path(folder, "r.json"))
  saveRDS(fit, file.path(folder, "r.rds"))
  printed <- command_line("predict", "r.json", "survival", "--at", "age=60,70,sex=male", "--times", "1,5")

  for (model in list(readRDS(file.path(folder, "r.rds")), read_model(file.path(folder, "r.json")))) {
    survival <- predict(model, at = list(age = c(60, 70), sex = "male"), times = c(1, 5), quiet = TRUE)
    expect_identical(survival$estimate, printed$rows$estimate)
    expect_identical(coef(model), coef(fit))
  }
  expect_error(write_model(fit, file.path(folder, "absent", "r.json")), class = "netsurv_cannot_write")
})

test_that("estimates without a model equal the command line's", {
  curve <- on_demo(net_curve, ~sex, times = c(1, 5), standardise = "icss1")
  printed <- command_line("curve", demo_cohort, "--by", "sex", "--times", "1,5", "--standardise", "icss1")
  expect_identical(curve$estimate, printed$rows$estimate)

  table <- on_demo(life_table, ~ sex + diabetes, breaks = 0:5, period = as.Date(c("2002-01-01", "2006-12-31")))
  printed <- command_line(
    "lifetable", demo_cohort, "--by", "sex,diabetes", "--breaks", "0:5", "--period", "2002-01-01..2006-12-31"
  )
  expect_identical(table$cr_e2, printed$rows$cr_e2)

  ratio <- on_demo(mortality_ratio, ~1, subset = age > 70)
  expect_identical(ratio$estimate, command_line("smr", demo_cohort, "--where", "age > 70")$rows$estimate)
})

test_that("a file serves as the data", {
  file <- file.path(folder, "cohort.csv")
  assign("age", 20) # The file's column comes first.
  model <- fit_flexible(Surv((exit - admitted) / 365.25, dead) ~ rcs(age, 3) + sex, file,
    population = "us", age = age, year = admitted, df = 4, quiet = TRUE
  )
  expect_identical(coef(model), coef(fit))
})
