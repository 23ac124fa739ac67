# Quick looks on R's own graphics device. For a finished figure, give `plot = "figure.svg"` to the analysis.

plot.netsurv_model <- function(x, newdata = NULL, type = "survival", ...) {
  call <- match.call()
  graphical <- intersect(names(call), c("main", "sub", "xlab", "ylab", "xlim", "ylim", "log"))
  settings <- lapply(as.list(call)[graphical], evaluate_argument, env = parent.frame())
  if (length(call) == 2 + length(graphical)) {
    return(plot_coefficients(x$table, settings))
  }
  predicted <- predict_from(x, newdata, type, call, parent.frame(), except = c("x", "newdata", "type", graphical))
  do.call(plot, c(list(predicted), settings), quote = TRUE)
}

# The terms of the baseline start with an underscore.
plot_coefficients <- function(table, settings) {
  effects <- table[!grepl("(^|[:/])_", table$term) & !is.na(table$estimate), ]
  if (nrow(effects) == 0) {
    refuse("nothing-to-draw", "The model has no covariates to draw. Draw a curve: plot(model, type = \"survival\").")
  }
  plot_forest(effects, effects$term, "Coefficient", settings)
  graphics::abline(v = 0, lty = 3)
  invisible(table)
}

plot.netsurv_table <- function(x, ...) {
  shown <- as_curves(x)
  across <- if ("centile" %in% names(shown)) "centile" else "time"
  keys <- shown[seq_len(min(match(c(across, "personYears", "estimate"), names(shown)), na.rm = TRUE) - 1)]
  keys <- Filter(function(key) length(unique(key)) > 1, keys)
  groups <- if (length(keys) == 0) character(nrow(shown)) else do.call(paste, c(Map(paste, names(keys), keys), sep = ", "))
  label <- c(attr(shown, "label"), "Estimate")[[1]]

  if (anyDuplicated(groups) > 0 && length(unique(shown[[across]])) > 1) {
    curves <- data.frame(x = shown[[across]], as.list(shown)[c("estimate", "lower", "upper")])
    axes <- list(xlab = if (across == "time") "Time (years)" else "Centile (%)", ylab = label, log = if (suits_log_axis(x)) "y" else "")
    plot_curves(split(curves, factor(groups, unique(groups))), utils::modifyList(axes, list(...)))
  } else {
    plot_forest(shown, groups, label, list(...))
  }
  invisible(x)
}

suits_log_axis <- function(x) {
  fields <- attr(x, "fields")
  is_rate <- is.null(fields$contrast) && isTRUE(fields$quantity %in% c("hazard", "all-cause-hazard"))
  (is_rate || identical(fields$contrast, "ratio")) && all(c(x$estimate, x$lower) > 0, na.rm = TRUE)
}

# A life table is drawn as its net survival, or without a population its observed survival.
as_curves <- function(x) {
  if ("estimate" %in% names(x)) {
    return(x)
  }
  column <- intersect(c("cns_pp", "cr_e2", "cp"), names(Filter(function(values) !all(is.na(values)), x)))[1]
  if (is.na(column) || !"end" %in% names(x)) {
    refuse("nothing-to-draw", "This table has no estimates to draw.")
  }
  curves <- as.data.frame(x)[seq_len(match("start", names(x)) - 1)]
  curves[c("time", "estimate", "lower", "upper")] <- x[c("end", column, paste0(c("lo_", "hi_"), column))]
  structure(curves, label = c(cns_pp = "Net survival", cr_e2 = "Relative survival", cp = "Observed survival")[[column]])
}

plot_curves <- function(curves, settings) {
  all <- do.call(rbind, curves)
  frame <- list(x = range(all$x, finite = TRUE), y = range(all$estimate, all$lower, all$upper, finite = TRUE), type = "n")
  do.call(graphics::plot, utils::modifyList(frame, settings))

  colours <- grDevices::hcl.colors(max(2, length(curves)), "Dark 3")
  for (i in seq_along(curves)) {
    band <- curves[[i]][is.finite(curves[[i]]$lower + curves[[i]]$upper), ]
    shade <- grDevices::adjustcolor(colours[[i]], alpha.f = 0.2)
    graphics::polygon(c(band$x, rev(band$x)), c(band$lower, rev(band$upper)), col = shade, border = NA)
    graphics::lines(curves[[i]]$x, curves[[i]]$estimate, col = colours[[i]], lwd = 2)
  }
  if (length(curves) > 1) {
    graphics::legend(emptiest_corner(all, names(curves)), names(curves), col = colours, lwd = 2, bty = "n")
  }
}

# Where a legend hides the fewest points of the curves and their bands.
emptiest_corner <- function(points, entries) {
  on_axis <- function(values, axis) if (graphics::par(axis)) suppressWarnings(log10(values)) else values
  x <- on_axis(points$x, "xlog")
  top <- on_axis(pmax(points$estimate, points$upper, na.rm = TRUE), "ylog")
  bottom <- on_axis(pmin(points$estimate, points$lower, na.rm = TRUE), "ylog")
  hidden <- function(corner) {
    box <- graphics::legend(corner, entries, lwd = 2, plot = FALSE)$rect
    sum(x >= box$left & x <= box$left + box$w & bottom <= box$top & top >= box$top - box$h, na.rm = TRUE)
  }
  names(which.min(vapply(c("topright", "bottomleft", "topleft", "bottomright"), hidden, numeric(1))))
}

plot_forest <- function(table, labels, quantity, settings) {
  rows <- rev(seq_len(nrow(table)))
  frame <- list(
    x = table$estimate[rows], labels = labels[rows], xlab = quantity, pch = 19, lcolor = NA,
    xlim = range(table$estimate, table$lower, table$upper, finite = TRUE)
  )
  do.call(graphics::dotchart, utils::modifyList(frame, settings))
  graphics::segments(table$lower, rows, table$upper, rows)
}
