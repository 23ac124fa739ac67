\name{netsurv_model}
\alias{netsurv_model}
\alias{print.netsurv_model}
\alias{summary.netsurv_model}
\alias{coef.netsurv_model}
\alias{vcov.netsurv_model}
\alias{confint.netsurv_model}
\alias{logLik.netsurv_model}
\alias{nobs.netsurv_model}
\alias{anova.netsurv_model}
\alias{tidy.netsurv_model}
\alias{glance.netsurv_model}
\alias{print.netsurv_summary}
\alias{read_model}
\alias{write_model}
\title{Fitted Models}
\description{
  A fitted model has R's usual methods, and \code{tidy} and \code{glance} once the generics or broom package is loaded.
  It survives \code{saveRDS}. \code{write_model} and \code{read_model} pass it to and from the command line and Python.
}
\usage{
\method{summary}{netsurv_model}(object, level = NULL, ...)
\method{coef}{netsurv_model}(object, ...)
\method{vcov}{netsurv_model}(object, ...)
\method{confint}{netsurv_model}(object, parm, level = 0.95, ...)
\method{logLik}{netsurv_model}(object, ...)
\method{nobs}{netsurv_model}(object, ...)
\method{anova}{netsurv_model}(object, ..., test = "Chisq")
\method{tidy}{netsurv_model}(x, conf.int = FALSE, conf.level = 0.95, exponentiate = FALSE, ...)
\method{glance}{netsurv_model}(x, ...)
read_model(file)
write_model(model, file)
}
\arguments{
  \item{object, x, model}{A fitted model.}
  \item{level, conf.level}{The confidence level.}
  \item{test}{\code{"Chisq"} or \code{"LRT"}. Both mean the likelihood-ratio test.}
  \item{parm}{The names or numbers of the coefficients; all by default.}
  \item{conf.int}{Whether to add confidence intervals.}
  \item{exponentiate}{Whether to give ratios in place of coefficients.}
  \item{file}{The name of a model file, which is JSON.}
  \item{\dots}{For \code{anova}, further models of the same data. Each is tested against the one before it.}
}
\details{
  \code{nobs} counts rows, but \code{BIC} counts deaths, as Stata does. For a penalised model, the degrees of freedom of
  \code{logLik} are the effective ones. EM and pooled models have no likelihood. \code{vcov} and \code{confint} are the
  model's own, or robust if the fit was; a bootstrap's are in \code{summary(object)$coefficients}.
}
\value{\code{summary} gives a list with \code{coefficients} and \code{fields}; \code{anova} gives a data frame.}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
fit <- fit_flexible(Surv(futime / 12, death) ~ age + sex, patients,
                    population = "us", age = age, year = dxyr, df = 3)
exp(confint(fit, "sex=M"))
anova(update(fit, formula = Surv(futime / 12, death) ~ age), fit)

file <- tempfile(fileext = ".json")
write_model(fit, file)
coef(read_model(file))
}
