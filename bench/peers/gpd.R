# evd's fit to the Danish losses over 10. Prints the fits made and the seconds taken.
library(evd)
losses <- read.csv("../../scenarios/data/danish_fire.csv")$loss
losses <- losses[losses > 10]
fits <- 300
cat(fits, system.time(for (i in seq_len(fits)) fpot(losses, 10))[["elapsed"]], "\n")
