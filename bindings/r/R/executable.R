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

# Sends raw vectors and tables to a child process, and returns all that it prints. An error or an interrupt stops the child.
exchange <- function(parts) {
  pipe <- if (.Platform$OS.type == "unix") named_pipe() else anonymous_pipe()
  on.exit(pipe$close())
  child <- processx::process$new(
    netsurv_executable(), "request",
    stdin = pipe$child_end, stdout = "|", stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE
  )
  on.exit(stop_child(child), add = TRUE)

  # A child that refuses the request stops reading it. Its answer then says why.
  tryCatch(suppressWarnings(pipe$send(parts)), error = function(error) NULL)
  pipe$close()
  receive(child)
}

# R serialises straight into a named pipe, which spares it two copies of the data. The pipe has a name, but no content on disk.
named_pipe <- function() {
  path <- tempfile("netsurv-pipe")

  # An end that both reads and writes lets the two real ends open without waiting for each other.
  ends <- list(fifo(path, "w+b"))
  close_ends <- function() {
    lapply(ends, function(end) try(suppressWarnings(close(end)), silent = TRUE))
    ends <<- list()
    unlink(path)
  }
  send <- function(parts) {
    writer <- file(path, "wb", raw = TRUE)
    close_ends()
    ends <<- list(writer)
    for (part in parts) {
      if (is.raw(part)) writeBin(part, writer) else serialize(part, writer, xdr = FALSE)
    }
  }
  list(child_end = path, send = send, close = close_ends)
}

anonymous_pipe <- function() {
  ends <- processx::conn_create_pipepair(nonblocking = c(FALSE, FALSE))
  send <- function(parts) {
    close(ends[[1]])
    for (part in parts) {
      bytes <- as_bytes(part)
      while (length(bytes) > 0) {
        bytes <- processx::conn_write(ends[[2]], bytes)
      }
    }
  }
  list(child_end = ends[[1]], send = send, close = function() lapply(ends, close))
}

as_bytes <- function(part) {
  if (is.raw(part)) part else serialize(part, connection = NULL, xdr = FALSE)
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
