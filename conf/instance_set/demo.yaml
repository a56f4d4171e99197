# Generated instances that come with the package.
include: [demo]
