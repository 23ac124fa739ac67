# Quick looks on R's own graphics device. For a finished figure, give `plot = "figure.svg"` to the analysis.

plot.netsurv_model <- function(x, newdata = NULL, type = "survival", ...) {
  call <- match.call()
  if (length(call) == 2) {
    return(plot_coefficients(x$table))
  }
  plot(predict_from(x, newdata, type, call, parent.frame(), except = c("x", "newdata", "type")))
}

# The terms of the baseline start with an underscore.
plot_coefficients <- function(table) {
  effects <- table[!grepl("(^|[:/])_", table$term) & !is.na(table$estimate), ]
  if (nrow(effects) == 0) {
    refuse("nothing-to-draw", "The model has no covariates to draw. Draw a curve: plot(model, type = \"survival\").")
  }
  plot_forest(effects, effects$term, xlab = "Coefficient")
  graphics::abline(v = 0, lty = 3)
  invisible(table)
}

plot.netsurv_table <- function(x, ...) {
  shown <- as_curves(x)
  keys <- shown[seq_len(match("time", c(names(shown), "time")) - 1)]
  keys <- keys[seq_len(min(length(keys), match(c("personYears", "estimate"), names(keys)) - 1, na.rm = TRUE))]
  keys <- Filter(function(key) length(unique(key)) > 1, keys)
  groups <- if (length(keys) == 0) character(nrow(shown)) else do.call(paste, c(Map(paste, names(keys), keys), sep = ", "))
  label <- c(attr(shown, "label"), "Estimate")[[1]]

  if (length(unique(shown$time)) > 1) {
    plot_curves(split(as.data.frame(shown), factor(groups, unique(groups))), label, ...)
  } else {
    plot_forest(shown, groups, xlab = label, ...)
  }
  invisible(x)
}

# A life table is drawn as its cumulative relative survival, or without a population its observed survival.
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
  structure(curves, label = c(cns_pp = "net survival", cr_e2 = "relative survival", cp = "survival")[[column]])
}

plot_curves <- function(curves, label, ...) {
  all <- do.call(rbind, curves)
  frame <- list(
    x = range(all$time), y = range(all$estimate, all$lower, all$upper, finite = TRUE),
    type = "n", xlab = "Time (years)", ylab = label, las = 1
  )
  do.call(graphics::plot, utils::modifyList(frame, list(...)))

  colours <- grDevices::hcl.colors(max(2, length(curves)), "Dark 3")
  for (i in seq_along(curves)) {
    band <- curves[[i]][is.finite(curves[[i]]$lower + curves[[i]]$upper), ]
    shade <- grDevices::adjustcolor(colours[[i]], alpha.f = 0.2)
    graphics::polygon(c(band$time, rev(band$time)), c(band$lower, rev(band$upper)), col = shade, border = NA)
    graphics::lines(curves[[i]]$time, curves[[i]]$estimate, col = colours[[i]], lwd = 2)
  }
  if (length(curves) > 1) {
    graphics::legend("topright", names(curves), col = colours, lwd = 2, bty = "n")
  }
}

plot_forest <- function(table, labels, ...) {
  rows <- rev(seq_len(nrow(table)))
  frame <- list(
    x = table$estimate[rows], labels = labels[rows], pch = 19, lcolor = NA,
    xlim = range(table$estimate, table$lower, table$upper, finite = TRUE)
  )
  do.call(graphics::dotchart, utils::modifyList(frame, list(...)))
  graphics::segments(table$lower, rows, table$upper, rows)
}
