# What the safety gate lets through.

uint8 DISABLED=0
uint8 HOLDING=1
uint8 MOVING=2
uint8 EMERGENCY_STOP=3

# While moving, the stamp is that of the decision behind the movement; otherwise it is the present.
std_msgs/Header header
uint8 state
bool moving
# Empty unless moving.
string gesture
# Why the gate holds; empty while moving. Any detail follows a colon.
string reason
# Effort from 0 to 1; zero unless moving.
float64 intensity
