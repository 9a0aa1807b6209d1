"""Where patients lie: in their earliest wards, evenly, or by preference as the wards fill."""
