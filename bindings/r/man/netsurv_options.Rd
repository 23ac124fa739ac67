\name{netsurv_options}
\alias{netsurv_options}
\alias{netsurv_executable}
\alias{netsurv_run}
\title{The Executable and Its Commands}
\description{
  \code{netsurv_executable} finds the executable: in the environment variable \env{NETSURV}, then inside the package,
  then on the path. \code{netsurv_options} lists the arguments that it takes. \code{netsurv_run} runs any of its commands.
}
\usage{
netsurv_executable()
netsurv_options(command = NULL)
netsurv_run(command, arguments = list(), ...)
}
\arguments{
  \item{command}{A command, such as \code{"fit flexible"}, \code{"curve"} or \code{"simulate cohort"}.}
  \item{arguments}{Its positional arguments: texts, data frames, ratetables or models.}
  \item{\dots}{Its options, by name.}
}
\value{A path; a data frame with a row for each option; a \code{\link{netsurv_table}}.}
\examples{
head(netsurv_options("fit flexible"))
netsurv_run("simulate cohort", patients = 5, lambda = 0.2, gamma = 1, censor_at = 10)

# Two models on one figure.
fits <- lapply(c(1, 4), function(df) fit_flexible(Surv(futime / 12, death) ~ 1, survival::mgus2, df = df))
netsurv_run("plot", fits, names = c("Weibull", "Splines"), quantity = "hazard",
            out = tempfile(fileext = ".svg"))
}
