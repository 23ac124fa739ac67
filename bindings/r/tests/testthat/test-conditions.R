test_that("errors name R's arguments", {
  expect_error(on_demo(fit_flexible, ~age, censorat = 5), "Did you mean censor_at", class = "netsurv_usage")
  expect_error(on_demo(fit_flexible, ~agee), "`formula`.*Did you mean age", class = "netsurv_unknown_column")
  expect_error(on_demo(fit_flexible, ~age, subset = age), "`subset`", class = "netsurv_invalid_value")
  expect_error(on_demo(fit_flexible, ~age, iterate = 1), class = "netsurv_no_convergence")
  expect_error(predict(fit, average = TRUE), "`average` needs `newdata`", class = "netsurv_error")

  wrong <- patients
  wrong$dead[[5]] <- 7
  error <- expect_error(on_demo(fit_flexible, ~age, data = wrong), class = "netsurv_invalid_value")
  expect_identical(error[c("column", "line")], list(column = "dead", line = 5L))
  expect_no_match(conditionMessage(error), "--")
})

test_that("warnings and notes are conditions", {
  expect_warning(on_demo(fit_flexible, ~ age + cluster(agegroup), df = 1), class = "netsurv_few_clusters")

  gaps <- data.frame(time = c(1, NA, 3), dead = 1)
  expect_message(net_curve(Surv(time, dead) ~ 1, gaps, times = 2), "1 row left out", class = "netsurv_rows_left_out")
})

test_that("an executable that is absent or mute is named", {
  chosen <- Sys.getenv("NETSURV")
  on.exit(Sys.setenv(NETSURV = chosen))

  Sys.setenv(NETSURV = file.path(folder, "absent"))
  expect_error(coef(read_model("any.json")), "NETSURV names", class = "netsurv_no_executable")

  skip_on_os("windows")
  Sys.setenv(NETSURV = Sys.which("false"))
  expect_error(describe_data(patients), class = "netsurv_no_answer")
})

test_that("the pipe that Windows uses carries the same bytes", {
  skip_on_os("windows")
  sent <- function(pipe) {
    copy <- tempfile()
    child <- processx::process$new("cat", stdin = pipe$child_end, stdout = copy)
    pipe$send(list(charToRaw("line\n"), patients))
    pipe$close()
    child$wait()
    readBin(copy, "raw", file.size(copy))
  }
  expect_identical(sent(anonymous_pipe()), sent(named_pipe()))
})

test_that("an interrupt stops the child", {
  skip_on_os(c("windows", "mac"))
  script <- "netsurv::fit_flexible(Surv(age, dead) ~ 1, 'cohort.csv', bootstrap = 1e6, threads = 1)"
  parent <- processx::process$new(file.path(R.home("bin"), "Rscript"), c("-e", script), wd = folder)
  busy_child <- function() {
    children <- processx::run("ps", c("-o", "pid=,cputime=", "--ppid", parent$get_pid()), error_on_status = FALSE)$stdout
    if (grepl(":0[1-9]", children)) as.integer(sub(" .*", "", trimws(children)))
  }
  while (is.null(child <- busy_child()) && parent$is_alive()) {
    Sys.sleep(0.1)
  }

  parent$interrupt()
  parent$wait(60000)
  expect_type(child, "integer")
  expect_false(tools::pskill(child, 0))
})
