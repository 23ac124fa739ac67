# The executable's notes, warnings and errors, as R conditions.

tell <- function(problems, quiet) {
  for (problem in problems) {
    if (problem$severity == "error") {
      stop(as_condition(problem, "error"))
    } else if (problem$severity == "warning") {
      warning(as_condition(problem, "warning"))
    } else if (!quiet) {
      problem$message <- paste0("Note: ", problem$message, "\n")
      message(as_condition(problem, "message"))
    }
  }
}

# The code rows-left-out gives the class netsurv_rows_left_out.
as_condition <- function(problem, kind) {
  classes <- c(paste0("netsurv_", c(gsub("-", "_", problem$code, fixed = TRUE), kind)), kind, "condition")
  fields <- list(
    message = problem$message, call = NULL, code = problem$code,
    argument = problem$option, column = problem$column, line = problem$line
  )
  structure(fields, class = classes)
}

refuse <- function(code, ...) {
  stop(as_condition(list(code = code, message = paste0(...)), "error"))
}
