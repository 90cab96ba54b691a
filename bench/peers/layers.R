# The layer of speed/layers.cpp in actuar. Prints the years simulated and the seconds taken.
suppressMessages(library(actuar))
years <- 50000
rlayer <- function(n) pmin(pmax(rlnorm(n, 11, 1.5) - 1e6, 0), 4e6)
seconds <- system.time(quantile(rcompound(years, rpois(50), rlayer()), c(0.99, 0.995)))[["elapsed"]]
cat(years, seconds, "\n")
