# Times one fit from an R data frame, and the same fit on the command line from a CSV file: Rscript bench/from-r.R [ROWS]
# It needs the netsurv package. Both times include starting the executable.
library(netsurv)
rows <- as.numeric(c(commandArgs(trailingOnly = TRUE), 1e6)[[1]])

patients <- netsurv_run("simulate cohort",
  patients = rows, lambda = 0.07, gamma = 0.8, effects = "0.02 * (age - 68) + 0.7 * (stage - 1)",
  covariate = list(
    age = "normal(68, 12, 18, 94)", sex = "categorical(0.5, 0.5)", year = "uniform(1985, 1998)", stage = "categorical(0.4, 0.4, 0.2)"
  ),
  censor_at = 10, population = "us", quiet = TRUE
)[c("time", "dead", "age", "sex", "year", "stage")]

# A registry's file has a few decimals, and is quicker to read than one with seventeen.
patients <- transform(patients, time = round(time + 1e-4, 4), age = round(age, 2), year = round(year, 3))
file <- tempfile(fileext = ".csv")
write.csv(patients, file, row.names = FALSE)

from_r <- function() {
  suppressMessages(fit_flexible(Surv(time, dead) ~ age + sex + factor(stage), patients,
    df = 5, population = "us", age = "age", year = "year"
  ))
}
from_file <- function() {
  processx::run(netsurv_executable(), c(
    "fit", "flexible", file, "--time", "time", "--event", "dead", "--covariates", "age + sex + factor(stage)", "--df", "5",
    "--population", "us", "--age", "age", "--year", "year"
  ))
}

seconds <- replicate(7, c(system.time(from_r())[["elapsed"]], system.time(from_file())[["elapsed"]]))
medians <- apply(seconds, 1, median)
cat(sprintf("From R %.2f s, from the command line %.2f s: %.2f times\n", medians[[1]], medians[[2]], medians[[1]] / medians[[2]]))
