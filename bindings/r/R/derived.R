# Columns that R computed for a fit, such as cut(age, c(0, 65, Inf)), and how they are computed again for new data.

# Options whose columns a prediction for a covariate pattern never reads.
follow_up_options <- c("time", "entry", "event", "exit", "last_alive", "censor_at", "where", "weights", "sampling_weights", "id", "cluster")

# A recipe for each computed column. It gives a row the value that the same row would have had in the fit.
recipes_of <- function(request) {
  describes_patient <- unlist(request$options[setdiff(names(request$options), follow_up_options)])
  Map(names(request$derived), request$derived, f = function(name, derived) {
    recipe <- new_recipe(derived$expr, request$data, derived$env, request$data[[name]])
    recipe$is_covariate <- any(grepl(quote_name(name), describes_patient, fixed = TRUE))
    recipe
  })
}

new_recipe <- function(expr, data, env, values) {
  expr <- with_constants(expr, data, env)
  sources <- intersect(all.vars(expr), names(data))
  factors <- lapply(Filter(is.factor, as.list(data)[sources]), `[`, 0)
  recipe <- list(expr = expr, sources = sources, factors = factors, env = home_of(expr, env))

  # rank(age) and cut(age, 3) depend on the other rows, so they hold for the fit's own rows only.
  samples <- c(as.list(round(seq(1, nrow(data), length.out = 7))), list(seq_len(min(200, nrow(data) - 1))))
  agrees <- function(rows) {
    again <- compute(recipe, lapply(as.list(data)[sources], `[`, rows))
    identical(as.character(again), as.character(values[rows]))
  }
  if (!all(vapply(samples, agrees, logical(1)))) {
    recipe$own_rows <- fingerprint(data, sources)
  }
  recipe
}

# Puts its present value in place of each part that is the same for all rows, such as median(age) or a vector of breaks.
with_constants <- function(expr, data, env) {
  if (is_call_to(expr, c("function", "::"))) {
    return(expr)
  }
  value <- tryCatch(suppressWarnings(eval(expr, data, env)), error = function(error) list())
  if (is.atomic(value) && !NROW(value) %in% c(0, nrow(data))) {
    return(value)
  }
  for (i in operand_positions(expr)) {
    expr[[i]] <- with_constants(expr[[i]], data, env)
  }
  expr
}

# The operands that are names or calls. The gap in x[, 1] is a name without letters.
operand_positions <- function(expr) {
  if (is.call(expr) && !is_call_to(expr, c("$", "@"))) {
    setdiff(which(vapply(expr, is.language, logical(1)) & nzchar(as.character(expr))), 1)
  }
}

# A function's own environment may hold patients' rows, so a model keeps it only for the sake of a function defined there.
home_of <- function(expr, env) {
  top <- topenv(env)
  is_local <- function(name) !identical(get0(name, env, mode = "function"), get0(name, top, mode = "function"))
  if (any(vapply(all.names(expr), is_local, logical(1)))) env else top
}

# A factor gets the levels that it had in the fit, on which as.numeric() and relevel() depend.
compute <- function(recipe, data) {
  data <- as.list(data)
  for (name in intersect(names(recipe$factors), names(data))) {
    original <- recipe$factors[[name]]
    data[[name]] <- factor(data[[name]], levels(original), exclude = NULL, ordered = is.ordered(original))
  }
  tryCatch(drop(suppressWarnings(eval(recipe$expr, data, recipe$env))), error = function(error) NULL)
}

fingerprint <- function(data, sources) {
  total <- function(column) sum(as.numeric(if (is.character(column)) factor(column) else unclass(column)), na.rm = TRUE)
  c(nrow(data), vapply(as.list(data)[sources], total, numeric(1)))
}

holds_for <- function(recipe, data) {
  is.null(recipe$own_rows) || isTRUE(all.equal(recipe$own_rows, fingerprint(data, recipe$sources), tolerance = 1e-12))
}

# A column that cannot be computed may not be needed. If it is, the executable names it.
with_derived_columns <- function(recipes, data) {
  if (!is.data.frame(data)) {
    return(data)
  }
  has_sources <- function(recipe) length(recipe$sources) > 0 && all(recipe$sources %in% names(data))
  for (name in names(Filter(has_sources, recipes))) {
    recipe <- recipes[[name]]
    if (holds_for(recipe, data)) {
      value <- compute(recipe, data)
      data[[name]] <- if (length(value) == nrow(data)) value
    } else if (recipe$is_covariate && !name %in% names(data)) {
      refuse(
        "invalid-option", "`", name, "` depends on all the rows of the fit, so it cannot be computed for other rows. ",
        "Give the new data a column of that name, or make it a column of the data before the fit."
      )
    }
  }
  data
}

# The executable would change age and leave pmax(age, 70) as it was.
refuse_stale_columns <- function(recipes, options) {
  for (option in c("at", "versus")) {
    for (set in names_in_patterns(options[[option]])) {
      is_stale <- function(name) recipes[[name]]$is_covariate && any(recipes[[name]]$sources %in% set) && !name %in% set
      stale <- Find(is_stale, names(recipes))
      if (!is.null(stale)) {
        refuse(
          "invalid-option", "`", option, "` sets ", toString(intersect(recipes[[stale]]$sources, set)), ", from which R computes `",
          stale, "`. Set the value in `newdata` instead, or give `", option, "` a value for `", stale, "` too."
        )
      }
    }
  }
}

# The executable would fill in stage and leave stage %in% 1:2 as it was.
refuse_computed_from <- function(request, filled) {
  for (name in names(request$derived)) {
    sources <- intersect(all.vars(request$derived[[name]]$expr), filled)
    if (length(sources) > 0) {
      refuse(
        "invalid-option", "R computes `", name, "` before ", toString(sources), " is imputed. ",
        "Write it with arithmetic and comparisons, or make it a column and impute that."
      )
    }
  }
}

# The columns that each pattern sets. A pattern is a named list, or text such as "age=60,70,sex=male".
names_in_patterns <- function(patterns) {
  if (!is.null(names(patterns))) {
    return(list(names(patterns)))
  }
  in_text <- function(text) trimws(gsub("`", "", regmatches(text, gregexpr("[^,=]+(?==)", text, perl = TRUE))[[1]]))
  lapply(patterns, function(pattern) if (is.character(pattern)) in_text(pattern) else names(pattern))
}

# The recipes of several models that predict together.
merge_recipes <- function(models) {
  recipes <- do.call(c, lapply(unname(models), function(model) if (inherits(model, "netsurv_model")) model$derived))
  for (i in which(duplicated(names(recipes)))) {
    name <- names(recipes)[[i]]
    if (recipes[[i]]$is_covariate && !identical(recipes[[i]]$expr, recipes[[name]]$expr)) {
      refuse("invalid-option", "`", name, "` meant different things in these fits. Make it a column of the data before each fit.")
    }
  }
  recipes[!duplicated(names(recipes))]
}
