# Tuzun and Burke (1999).
include: [tuzun]
