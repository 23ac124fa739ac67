\name{impute}
\alias{impute}
\title{Impute Missing Covariates}
\description{
  Makes copies of the data in which missing covariates are filled in, so that each copy suits the flexible parametric
  model in \code{formula}. It assumes that values are missing at random. Give the result to a \code{fit_} function,
  \code{net_curve} or \code{life_table} with \code{imputation = "_imputation"}, and the results are pooled by Rubin's
  rules. The same argument takes \code{mice::complete(x, "long")}, with \code{imputation = .imp}.
}
\usage{
impute(formula, data, ..., fill, imputations, seed, population, age, year)
}
\arguments{
  \item{formula}{\code{Surv(time, event) ~ terms}, with time in years. See \link{netsurv}.}
  \item{data}{A data frame, or the name of a data file.}
  \item{population}{A \code{ratetable}, a data frame, file names, or \code{"us"}.}
  \item{age}{The age at time zero, in years.}
  \item{year}{The date or calendar year at time zero.}
  \item{\dots}{Further options, by name, such as \code{df} and \code{tvc}. \code{netsurv_options("impute")} lists them.}
  \item{fill}{A formula with an incomplete column on the left and its predictors on the right, or a list of them.}
  \item{imputations}{The number of copies.}
  \item{seed}{The same seed gives the same copies. \code{set.seed} has no effect.}
}
\value{
  The stacked copies, numbered in the column \code{_imputation}. \code{summary} compares the observed with the imputed values.
}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
copies <- impute(Surv(futime / 12, death) ~ age + hgb, patients, df = 3,
                 population = "us", age = age, year = dxyr,
                 fill = hgb ~ age + sex, imputations = 5, seed = 1)
fit_flexible(Surv(futime / 12, death) ~ age + hgb, copies, df = 3,
             population = "us", age = age, year = dxyr, imputation = "_imputation")
}
