\name{predict.netsurv_model}
\alias{predict.netsurv_model}
\alias{plot.netsurv_model}
\alias{baseline_hazard}
\title{Predict from a Model}
\description{
  Predictions for covariate patterns, for each row of a data frame, or averaged over its rows, with confidence
  intervals. With expected mortality, survival is relative survival and the hazard is the excess hazard.

  \code{plot} takes the same arguments and draws the prediction; with none, it draws the coefficients. It also takes
  \code{main}, \code{sub}, \code{xlab}, \code{ylab}, \code{xlim}, \code{ylim} and \code{log}.
  \code{baseline_hazard} gives the baseline of a Cox or EM model at each time of death.
}
\usage{
\method{predict}{netsurv_model}(object, newdata = NULL, type = "survival", ..., times, at, average)
\method{plot}{netsurv_model}(x, newdata = NULL, type = "survival", ...)
baseline_hazard(model, ...)
}
\arguments{
  \item{object, x, model}{A fitted model. It holds no patient rows, so \code{newdata} or \code{at} gives the covariates.}
  \item{newdata}{A data frame, or the name of a data file.}
  \item{type}{The quantity, such as \code{"survival"}, \code{"hazard"}, \code{"rmst"}, \code{"crude-disease"} or
    \code{"life-lost"}. A wrong name lists them all.}
  \item{\dots}{Further options, by name, such as \code{by}, \code{standardise}, \code{versus}, \code{contrast},
    \code{competing}, \code{reference} or \code{keep}. \code{netsurv_options("predict")} lists them.}
  \item{times}{Times in years, or a column of \code{newdata} with each row's own.}
  \item{at}{A named list of covariate values, of which every combination is taken; or a data frame with a pattern in each
    row. With \code{newdata}, it overrides those columns.}
  \item{average}{Whether to predict for the mean survival curve of the rows of \code{newdata}.}
}
\value{A \code{\link{netsurv_table}}, with \code{time}, \code{estimate}, \code{se}, \code{lower} and \code{upper}.}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
fit <- fit_flexible(Surv(futime / 12, death) ~ age + sex, patients,
                    population = "us", age = age, year = dxyr, df = 3)
predict(fit, at = list(age = c(60, 80), sex = "F"), times = c(5, 10))
predict(fit, patients, times = 10, average = TRUE,
        at = list(sex = "M"), versus = list(sex = "F"), contrast = "difference")
plot(fit, patients, average = TRUE, by = sex)
}
