# The demo's simulated cohort, in a folder where the command line can read it too.
folder <- tempfile("demo")
dir.create(folder)
processx::run(netsurv_executable(), c("demo", "--out", "."), wd = folder)

patients <- read.csv(file.path(folder, "cohort.csv"), colClasses = c(admitted = "Date", exit = "Date"))
patients$days <- as.numeric(patients$exit - patients$admitted)

command_line <- function(...) {
  printed <- processx::run(netsurv_executable(), c(..., "--format", "json"), wd = folder)
  jsonlite::fromJSON(printed$stdout)
}

demo_cohort <- c(
  "cohort.csv", "--time", "(exit - admitted) / 365.25", "--event", "dead",
  "--population", "us", "--age", "age", "--year", "admitted"
)

# Calls an analysis of the demo's cohort, with `terms` on the right side of its formula.
on_demo <- function(analysis, terms, ..., data = patients) {
  formula <- stats::as.formula(call("~", quote(Surv(days / 365.25, dead)), terms[[2]]), environment(terms))
  call <- substitute(analysis(formula, data, population = "us", age = age, year = admitted, quiet = TRUE, ...))
  call[2:3] <- list(formula, data)
  eval(call, parent.frame())
}

fit <- on_demo(fit_flexible, ~ rcs(age, 3) + sex, df = 4)
