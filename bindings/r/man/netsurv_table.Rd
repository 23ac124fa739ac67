\name{netsurv_table}
\alias{netsurv_table}
\alias{summary.netsurv_table}
\alias{plot.netsurv_table}
\title{Tables of Results}
\description{
  A result is an ordinary data frame. Its attribute \code{"fields"} has the values beside the table, such as the cohort
  summary. \code{summary} prints the whole result as the command line does. \code{plot} draws the estimates with their
  confidence intervals: over time, or else as a forest plot.

  For a finished figure, give \code{plot = "figure.svg"} to the analysis itself.
}
\usage{
\method{summary}{netsurv_table}(object, ...)
\method{plot}{netsurv_table}(x, ...)
}
\arguments{
  \item{object, x}{A table of results.}
  \item{\dots}{For \code{plot}, graphical parameters such as \code{xlab} or \code{ylim}.}
}
\examples{
table <- life_table(Surv(futime / 12, death) ~ sex, survival::mgus2,
                    population = "us", age = age, year = dxyr, breaks = 0:10)
plot(table, ylim = c(0, 1))
}
