# What the wearer does from one sample on, until the next label.

# The stamp is when that sample was taken.
std_msgs/Header header
# On the same count as EmgFrame.first_sample.
uint64 first_sample
# Empty where nothing is known.
string label
uint32 repetition
