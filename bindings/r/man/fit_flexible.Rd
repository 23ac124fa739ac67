\name{fit_flexible}
\alias{fit_flexible}
\alias{fit_penalised}
\alias{fit_log_hazard}
\alias{fit_piecewise}
\alias{fit_cure}
\alias{fit_multiplicative}
\alias{fit_cox}
\alias{fit_em}
\title{Fit a Model of the Excess Hazard}
\description{
  \code{fit_flexible} fits Royston and Parmar's flexible parametric model, as Stata's stpm2 does.
  \code{fit_penalised} lets the data choose the smoothness of splines and tensors on the log excess hazard.
  \code{fit_log_hazard} has splines with given degrees of freedom on that scale, and \code{fit_piecewise} has intervals.
  \code{fit_cure} fits Weibull cure models. \code{fit_multiplicative} takes mortality as a multiple of the population's.
  \code{fit_cox} is Cox's model, and \code{fit_em} its counterpart for excess mortality.

  Without \code{population}, a model describes all the deaths that the formula counts.
}
\usage{
fit_flexible(formula, data, ..., population, age, year,
    df, tvc, subset, weights)
fit_penalised(formula, data, ..., population, age, year,
    subset, weights)
fit_log_hazard(formula, data, ..., population, age, year,
    df, tvc, subset, weights)
fit_piecewise(formula, data, ..., population, age, year,
    breaks, tvc, subset, weights)
fit_cure(formula, data, ..., population, age, year,
    form, link, subset, weights)
fit_multiplicative(formula, data, ..., population, age, year,
    breaks, subset, weights)
fit_cox(formula, data, ..., ties, subset, weights)
fit_em(formula, data, ..., population, age, year,
    smoothing, subset, weights)
}
\arguments{
  \item{formula}{\code{Surv(time, event) ~ terms}, with time in years. See \link{netsurv}.}
  \item{data}{A data frame, or the name of a data file.}
  \item{population}{A \code{ratetable}, a data frame, file names, or \code{"us"}.}
  \item{age}{The age at time zero, in years.}
  \item{year}{The date or calendar year at time zero.}
  \item{\dots}{Further options, by name, such as \code{scale}, \code{dftvc}, \code{censor_at}, \code{rounded}, \code{id},
    \code{imputation} or \code{bootstrap}. \code{netsurv_options("fit flexible")} lists them.}
  \item{df}{The degrees of freedom of the baseline.}
  \item{tvc}{A one-sided formula of the covariates whose effects change with time.}
  \item{breaks}{The ends of the intervals, in years.}
  \item{form}{\code{"mixture"} or \code{"non-mixture"}.}
  \item{link}{The link of the cure fraction: \code{"logit"}, \code{"identity"} or \code{"loglog"}.}
  \item{ties}{\code{"efron"} or \code{"breslow"}.}
  \item{smoothing}{\code{"one-sided"} or \code{"two-sided"}.}
  \item{subset}{A condition that chooses rows.}
  \item{weights}{Frequency weights. For others, give \code{sampling_weights}.}
}
\value{A \code{\link{netsurv_model}}.}
\seealso{\code{\link{predict.netsurv_model}}, \code{\link{select_model}}, \code{\link{check_fit}}}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
fit <- fit_flexible(Surv(futime / 12, death) ~ age + sex, patients,
                    population = "us", age = age, year = dxyr, df = 3)
fit

fit_penalised(Surv(futime / 12, death) ~ s(age) + sex, patients,
              population = "us", age = age, year = dxyr)
}
