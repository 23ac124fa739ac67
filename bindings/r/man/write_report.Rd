\name{write_report}
\alias{write_report}
\alias{describe_data}
\title{Describe a Cohort, or Report a Whole Analysis}
\description{
  \code{write_report} writes one HTML page with life tables, curves, a model and its checks. The page needs no network,
  and holds no patient rows. \code{describe_data} summarises each column, for all rows or \code{by} group.
}
\usage{
write_report(formula, data, file = "report.html", ..., population, age, year,
    by, subset, weights)
describe_data(data, ...)
}
\arguments{
  \item{formula}{\code{Surv(time, event) ~ terms}, with time in years. See \link{netsurv}.}
  \item{data}{A data frame, or the name of a data file.}
  \item{population}{A \code{ratetable}, a data frame, file names, or \code{"us"}.}
  \item{age}{The age at time zero, in years.}
  \item{year}{The date or calendar year at time zero.}
  \item{file}{The name of the page.}
  \item{\dots}{Further options, by name. \code{\link{netsurv_options}} lists those of \code{"report"} and
    \code{"describe"}.}
  \item{by}{A column, or a one-sided formula of several, whose groups get their own tables and curves.}
  \item{subset}{A condition that chooses rows.}
  \item{weights}{Frequency weights. For others, give \code{sampling_weights}.}
}
\value{The name of the file, invisibly; a \code{\link{netsurv_table}}.}
\examples{
# Mayo Clinic patients with monoclonal gammopathy, followed in months.
patients <- survival::mgus2
describe_data(patients[c("age", "sex", "hgb")], by = sex)
write_report(Surv(futime / 12, death) ~ age + sex, patients, tempfile(fileext = ".html"),
             population = "us", age = age, year = dxyr, by = sex)
}
