# One decision of the classifier.

# Zero is a hold, so that a message left unfilled moves nothing.
uint8 BAD_SIGNAL=0
uint8 ACCEPTED=1
uint8 UNRELATED=2
uint8 AMBIGUOUS=3

# The stamp is when the window's last sample was taken.
std_msgs/Header header
# The number of samples so far, and the same in seconds of signal.
uint64 sample
float64 time
uint8 status
# The best guess, whatever the status.
string label
# The classes that accept the window.
string[] accepted_by
# The best guess's share among the trained classes, 0 to 1. No ground for moving.
float64 confidence
# Distance from the best guess's training data, in units of its threshold: above 1 is unknown.
float64 novelty
# Effort from 0 to 1, scaled for each gesture.
float64 intensity
# The wearer is at rest.
bool resting
# How far the signal has drifted from training: above 1, adapt or train again.
float64 drift
# What is wrong, when the status is BAD_SIGNAL.
string reason
