# A request is built up by the functions that users call, and then asked. See docs/requests.md in NetSurv's manual.

protocol <- 1

new_request <- function(command, data = NULL, env = baseenv()) {
  request <- new.env(parent = emptyenv())
  request$command <- command
  request$arguments <- list()
  request$options <- list()
  request$inputs <- list()
  request$outputs <- list()
  request$names <- list(where = "subset")
  request$data <- data
  request$env <- env
  request$derived <- list()
  request
}

# Returns the name by which the executable finds a value: an attachment's name, or the full path of a file.
attach_input <- function(request, name, value) {
  if (is.character(value)) {
    is_built_in <- value == "us" & name %in% c("population", "reference")
    return(ifelse(is_built_in, value, full_path(value)))
  }

  name <- utils::tail(make.unique(c(names(request$inputs), name), sep = " "), 1)
  request$inputs[[name]] <- if (inherits(value, "netsurv_model")) value$model else as_table(value, name)
  name
}

# Returns the name of a file whose content comes back in the answer.
expect_output <- function(request, name) {
  request$outputs <- c(request$outputs, name)
  name
}

full_path <- function(path) {
  file.path(normalizePath(dirname(path), mustWork = FALSE), basename(path))
}

as_table <- function(value, name) {
  if (is.data.frame(value)) {
    value <- as.data.frame(value)[vapply(value, is.atomic, logical(1))]
  } else if (!inherits(value, "ratetable")) {
    refuse("invalid-option", "`", name, "` cannot be of class ", class(value)[[1]], ". Give a data frame, or see ?netsurv.")
  }
  value
}

ask <- function(request, text = TRUE) {
  # The largest input goes last, without a length, so that it need not be copied into memory first.
  inputs <- request$inputs[order(vapply(request$inputs, function(input) if (is.raw(input)) 0 else NROW(input), numeric(1)))]
  inputs[-length(inputs)] <- lapply(inputs[-length(inputs)], as_bytes)
  header <- list(
    command = request$command, arguments = request$arguments, options = request$options,
    inputs = lapply(inputs, function(input) if (is.raw(input)) length(input)),
    outputs = request$outputs, names = request$names, text = text
  )
  line <- jsonlite::toJSON(Filter(length, header), auto_unbox = TRUE, digits = I(17), na = "null", null = "null")
  reply <- exchange(c(list(charToRaw(paste0(enc2utf8(line), "\n"))), inputs))

  answer <- tryCatch(jsonlite::parse_json(reply), error = function(error) NULL)
  if (!is.list(answer) || !isTRUE(answer$protocol == protocol)) {
    refuse(
      "no-answer", netsurv_executable(), " gave no answer that this package can read. ",
      "It may have run out of memory, or belong to another release."
    )
  }
  tell(c(request$notes, answer$problems), quiet = isTRUE(request$options$quiet))
  decode(answer)
}

# Frames become data frames, null becomes NA, and an array of plain values becomes a vector.
decode <- function(value) {
  if (!is.list(value)) {
    return(if (is.null(value)) NA else value)
  }
  if (identical(names(value)[1], "frameRows")) {
    columns <- lapply(value$columns, decode_column, rows = value$frameRows)
    names(columns) <- vapply(value$columns, function(column) column$name, character(1))
    return(list2DF(columns, value$frameRows))
  }
  items <- lapply(value, decode)
  is_vector <- is.null(names(items)) && length(items) > 0 && !any(vapply(items, is.list, logical(1)))
  if (is_vector) unlist(items) else items
}

decode_column <- function(column, rows) {
  values <- readBin(jsonlite::base64_dec(column$values), "double", n = rows, endian = "little")
  values[is.nan(values)] <- NA
  switch(column$type,
    text = as.character(column$levels)[values + 1],
    date = as.Date(values, origin = "1970-01-01"),
    flag = values == 1,
    count = if (all(abs(values) < 2^31, na.rm = TRUE)) as.integer(values) else values,
    values
  )
}
