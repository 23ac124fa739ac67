\name{netsurv-package}
\alias{netsurv}
\alias{netsurv-package}
\docType{package}
\title{Relative Survival and Excess Hazard Models}
\description{
  NetSurv estimates how much of a cohort's mortality is due to its disease, by comparing the cohort with a population
  life table. Start with \code{\link{net_curve}} and \code{\link{fit_flexible}}, or with
  \code{vignette("colorectal", "netsurv")}.

  The statistics are computed by the \command{netsurv} executable, which runs as a child process. The data reach it
  through a pipe, and are never written to disk.
}
\section{Formulas}{
  The left side is \code{Surv(time, event)} or, with delayed entry, \code{Surv(entry, exit, event)}. \strong{All times
  are in years.} The event is 0 and 1, \code{FALSE} and \code{TRUE}, or 1 and 2 for censored and dead. A \code{Surv}
  object serves too. The survival package is not needed.

  The right side takes R's operators, \code{factor()}, \code{I()}, \code{offset()}, \code{cluster()}, in Cox and EM
  models \code{strata()}, and NetSurv's own terms:
  \describe{
    \item{\code{rcs(x, 3)}, \code{ns(x, 3)}, \code{bs(x, 3)}}{The splines of Stata's stpm2 and stpm3. Unlike in the
      splines package, \code{knots = c(...)} includes the two boundary knots, unless you give \code{Boundary.knots}.}
    \item{\code{fp(x, -1, 2)}}{A fractional polynomial.}
    \item{\code{quantiles(x, 4)}}{Groups of equal size, in a model or as the groups of a curve.}
    \item{\code{s(x)}, \code{te(x, y)}, \code{ti(x, y)}, \code{re(g)}}{Penalised smooths and random effects. In
      \code{\link{fit_penalised}}, time is \code{`_t`}, with the backticks.}
  }
  A factor's first level is its reference, also where it is ordered. Any other function, such as \code{cut()}, is
  computed by R and sent as a further column, which is named after the call. \code{predict} computes it again for
  \code{newdata}, with the constants of the fit, such as \code{median(age)}. It refuses a column that depends on the other
  rows, such as \code{rank(age)}, and an \code{at} that would change \code{age} but not \code{cut(age, ...)}.
  A model that is to be used outside R should have such columns made beforehand.
}
\section{Arguments}{
  Every option of the command line is an argument, in snake case: \option{--censor-at} is \code{censor_at}.
  \code{\link{netsurv_options}} lists them. An argument that stands for a column, such as \code{age}, \code{subset} or
  \code{censor_at}, is evaluated in \code{data}. It may also be a text in NetSurv's own expression language.
  An option that may be repeated takes \code{list(...)}. A confidence \code{level} is a fraction.
}
\section{Expected mortality}{
  \code{population} is a \code{ratetable}, a data frame, the names of one or more files, or \code{"us"} for the
  built-in table of the United States. \code{age} is the age at time zero, \strong{in years}. \code{year} is the date
  or calendar year then. Other dimensions of the table, such as sex, are matched to the columns of the same name.
  If a name differs, write \code{let = list(sex = gender)}.
}
\section{Conditions}{
  Errors have the class \code{netsurv_error}, warnings \code{netsurv_warning}, and notes \code{netsurv_message};
  \code{quiet = TRUE} turns notes off. Each also has a class for its code, such as \code{netsurv_no_convergence}, and
  the fields \code{code}, \code{argument}, \code{column} and \code{line}, which is the row of the data frame.
}
