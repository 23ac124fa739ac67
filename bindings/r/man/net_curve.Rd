\name{net_curve}
\alias{net_curve}
\alias{life_table}
\alias{mortality_ratio}
\title{Net Survival without a Model}
\description{
  \code{net_curve} estimates net survival in continuous time, by Pohar Perme's method unless another is named.
  \code{life_table} gives the columns of Stata's strs. \code{mortality_ratio} divides observed by expected deaths.
  The right side of the formula gives the groups; write \code{~ 1} for none.
}
\usage{
net_curve(formula, data, ..., population, age, year, times, method, subset, weights)
life_table(formula, data, ..., population, age, year, breaks, subset, weights)
mortality_ratio(formula, data, ..., population, age, year, breaks, subset, weights)
}
\arguments{
  \item{formula}{\code{Surv(time, event) ~ terms}, with time in years. See \link{netsurv}.}
  \item{data}{A data frame, or the name of a data file.}
  \item{population}{A \code{ratetable}, a data frame, file names, or \code{"us"}.}
  \item{age}{The age at time zero, in years.}
  \item{year}{The date or calendar year at time zero.}
  \item{\dots}{Further options, by name, such as \code{standardise = "icss1"} or \code{period}.
    \code{\link{netsurv_options}} lists those of \code{"curve"}, \code{"lifetable"} and \code{"smr"}.}
  \item{times}{The times at which to read the curve, in years.}
  \item{method}{Such as \code{"pohar-perme"}, \code{"ederer2"}, \code{"kaplan-meier"} or \code{"crude-disease"}.}
  \item{breaks}{The ends of the intervals, in years.}
  \item{subset}{A condition that chooses rows.}
  \item{weights}{Frequency weights. For others, give \code{sampling_weights}.}
}
\value{A \code{\link{netsurv_table}}. The test between groups is in \code{attr(curve, "fields")$test}.}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
curve <- net_curve(Surv(futime / 12, death) ~ sex, patients,
                   population = "us", age = age, year = dxyr, times = 0:10)
summary(curve)
plot(curve)
mortality_ratio(Surv(futime / 12, death) ~ 1, patients,
                population = "us", age = age, year = dxyr)
}
