# The features of one window.

uint8 GOOD=0
uint8 NON_FINITE=1
uint8 LOST=2
uint8 FLAT=3
uint8 DEAD=4
uint8 RAILED=5
uint8 FROZEN=6
uint8 NOISE=7
uint8 HUM=8

# The stamp is when the window's last sample was taken.
std_msgs/Header header
# The window's last sample, counted from 1: the number of samples so far.
uint64 sample
# Identifies the filters, window and features of the model that the values are for.
string layout
# Empty when there is nothing to classify.
float64[] values
# Each channel's RMS about its mean over the last 150 ms, in the signal's unit.
float64[] amplitude
# Each channel's quality, as one of the constants above.
uint8[] quality
# Why the samples cannot be used at all, such as a rate that the model was not trained for.
string problem
