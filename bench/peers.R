# One workload in one R package, for bench/race: Rscript peers.R WORKLOAD PACKAGE COHORT.csv LIFE-TABLE.csv
# Prints the seconds of the analysis alone, without start-up or reading, and the number to compare.
given <- setNames(as.list(commandArgs(trailingOnly = TRUE)), c("workload", "package", "cohort", "table"))
suppressMessages({
  library(survival)
  library(given$package, character.only = TRUE)
})

patients <- read.csv(given$cohort)
# As netsurv does by default: a death at time zero is placed at half a day, and anyone else without follow-up is left out.
patients$time[patients$time == 0 & patients$dead == 1] <- 0.5 / 365.25
patients <- patients[patients$time > 0, ]
life <- read.csv(given$table)
life$sex <- match(life$sex, c("male", "female"))

# Each package gets the data in the form that it wants: indicators, the rate at exit, and days.
indicators <- model.matrix(~ factor(stage) + factor(dep), patients)[, -1]
colnames(indicators) <- gsub("factor|[()]", "", colnames(indicators))
patients <- cbind(patients, indicators)
cell <- function(sex, year, age) sex * 1e7 + floor(year + 1e-9) * 1e3 + floor(age + 1e-9)
patients$rate <- life$rate[match(with(patients, cell(sex, year + time, age + time)), with(life, cell(sex, year, age)))]
year_length <- 365.241
patients$days <- patients$time * year_length
patients$age_days <- patients$age * year_length
patients$start <- as.Date(round((patients$year - 1970) * year_length), origin = "1970-01-01")
covariates <- c("sex", "age", colnames(indicators))
in_years <- reformulate(covariates, "Surv(time, dead)")
in_days <- reformulate(covariates, "Surv(days, dead)")

if (given$package == "relsurv") {
  surviving <- function(code) with(life[life$sex == code, ], tapply(exp(-rate), list(age, year), identity))
  rate_table <- transrate(surviving(1), surviving(2), yearlim = range(life$year))
}

# The older starting values are rstpm2's quickest.
flexible <- function(data, ...) stpm2(in_years, data = data, df = 5, bhazard = data$rate, control = list(old.init = TRUE), ...)
effects <- list(age = 3, stage2 = 3, stage3 = 3, stage4 = 3)
if (given$workload == "standardise") fitted <- flexible(patients, tvc = effects)

natural_spline <- function(...) {
  quintiles <- quantile(patients$time[patients$dead == 1], (1:4) / 5)
  mexhaz(in_years, patients, expected = "rate", base = "exp.ns", knots = quintiles, verbose = 0, ...)$coefficients[["sex"]]
}

analyse <- function() switch(given$workload,
  "flexible" = coef(flexible(patients))[["sex"]],
  "flexible-tvc" = coef(flexible(patients, tvc = effects))[["sex"]],
  "standardise" = {
    for (at in seq(0.2, 10, by = 0.2)) curve <- predict(fitted, replace(patients, "time", at), type = "meansurv", se.fit = TRUE)
    curve$Estimate
  },
  "bootstrap" = sd(vapply(1:200, function(k) coef(flexible(patients[sample.int(nrow(patients), replace = TRUE), ]))[["sex"]], 0)),
  "pohar-perme" = summary(rs.surv(Surv(days, dead) ~ 1, patients, rate_table, rmap = list(age = age_days, year = start)), times = 5 * year_length)$surv,
  "life-table" = {
    spells <- Epi::Lexis(entry = list(fot = 0, per = year, age = age), exit = list(fot = time), exit.status = dead,
                         data = patients, merge = FALSE, notes = FALSE)
    spells$sex <- patients$sex
    hazards <- data.frame(sex = life$sex, per = life$year, age = life$age, haz = life$rate)
    survtab(Surv(fot, lex.Xst) ~ 1, spells, breaks = list(fot = (0:120) / 12), pophaz = hazards, surv.type = "surv.rel", relsurv.method = "pp")$r.pp[60]
  },
  "piecewise" = rsadd(in_days, patients, rate_table, int = 10, rmap = list(age = age_days, year = start))$coefficients[[1]],
  "log-hazard" = natural_spline(),
  "tensor" = {
    surface <- reformulate(c("tensor(time, age, year, df = c(5, 4, 4))", setdiff(covariates, "age")))
    survPen(surface, patients, t1 = time, event = dead, expected = rate)$coefficients[["sex"]]
  },
  "random-effects" = natural_spline(random = "hospital"),
  "cox" = coef(coxph(in_years, patients))[["sex"]],
  "em" = rsadd(in_days, patients, rate_table, method = "EM", bwin = 2, rmap = list(age = age_days, year = start))$coefficients[[1]]
)
elapsed <- system.time(number <- suppressWarnings(analyse()))[["elapsed"]]
cat("\n", elapsed, number, "\n")
