# Finding and running the executable.

netsurv_executable <- function() {
  chosen <- Sys.getenv("NETSURV")
  if (nzchar(chosen)) {
    if (!utils::file_test("-f", chosen)) {
      refuse("no-executable", "The variable NETSURV names ", chosen, ", which is not a file. Correct it, or unset it.")
    }
    return(normalizePath(chosen))
  }

  name <- if (.Platform$OS.type == "windows") "netsurv.exe" else "netsurv"
  found <- c(system.file("bin", name, package = "netsurv"), unname(Sys.which(name)))
  found <- found[nzchar(found)]
  if (length(found) == 0) {
    refuse(
      "no-executable",
      "The netsurv executable was not found: install the package that scripts/build-bindings makes, ",
      "or set the variable NETSURV to the executable's path."
    )
  }
  found[[1]]
}

# Sends raw vectors to a child process, and returns all that it prints. An error or an interrupt stops the child.
exchange <- function(parts) {
  ends <- processx::conn_create_pipepair(nonblocking = c(FALSE, FALSE))
  on.exit(lapply(ends, close))
  child <- processx::process$new(
    netsurv_executable(), "request",
    stdin = ends[[1]], stdout = "|", stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE
  )
  on.exit(stop_child(child), add = TRUE)
  close(ends[[1]])

  # A child that refuses the request stops reading it. Its answer then says why.
  tryCatch(lapply(parts, send, connection = ends[[2]]), c_error = function(error) NULL)
  close(ends[[2]])
  receive(child)
}

send <- function(bytes, connection) {
  while (length(bytes) > 0) {
    bytes <- processx::conn_write(connection, bytes)
  }
}

receive <- function(child) {
  answer <- list()
  while (child$is_incomplete_output() || child$is_incomplete_error()) {
    child$poll_io(-1)
    answer[[length(answer) + 1]] <- child$read_output()
    for (line in child$read_error_lines()) {
      message(line)
    }
  }
  paste(unlist(answer), collapse = "")
}

# The signal lets the child remove a file that it has not finished.
stop_child <- function(child) {
  if (child$is_alive()) {
    child$interrupt()
    child$wait(1000)
    child$kill()
  }
}
