"""ROS bags without ROS, on the `rosbags` library, which is imported only when a bag is used."""
