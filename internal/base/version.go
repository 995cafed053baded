package base

// Version is that of all the programs. It is also in FyneApp.toml.
const Version = "0.1.0"
