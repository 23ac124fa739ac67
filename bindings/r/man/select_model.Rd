\name{select_model}
\alias{select_model}
\alias{print.netsurv_selection}
\alias{check_fit}
\title{Choose and Check a Model}
\description{
  \code{select_model} fits several candidates and ranks them by AIC. \code{check_fit} tests whether each covariate's
  effect stays over time as the model has it: for most terms, that is a test of proportional hazards.
}
\usage{
select_model(formula, data, ..., family = "flexible", population, age, year,
    df, tvc, subset, weights)
check_fit(model, data, ...)
}
\arguments{
  \item{formula}{\code{Surv(time, event) ~ terms}, with time in years. See \link{netsurv}.}
  \item{data}{A data frame, or the name of a data file.}
  \item{population}{A \code{ratetable}, a data frame, file names, or \code{"us"}.}
  \item{age}{The age at time zero, in years.}
  \item{year}{The date or calendar year at time zero.}
  \item{\dots}{Further options, by name. \code{\link{netsurv_options}} lists those of \code{"select flexible"} and
    \code{"check"}.}
  \item{family}{The family, as in the names of the \code{fit_} functions.}
  \item{df}{The degrees of freedom to try.}
  \item{tvc}{A one-sided formula of the covariates whose effects change with time.}
  \item{subset}{A condition that chooses rows.}
  \item{weights}{Frequency weights. For others, give \code{sampling_weights}.}
  \item{model}{A model that was fitted to \code{data}.}
}
\value{
  \code{select_model} gives a list: the data frame \code{candidates}, the model \code{best}, and the model
  \code{average}, which weights them all. \code{check_fit} gives a \code{\link{netsurv_table}} with the attributes
  \code{"residuals"} and \code{"bridges"}.
}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
selection <- select_model(Surv(futime / 12, death) ~ age + sex, patients,
                          population = "us", age = age, year = dxyr, df = 1:4)
selection
check_fit(selection$best, patients)
}
