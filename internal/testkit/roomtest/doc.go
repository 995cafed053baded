// Package roomtest tests a center of several desks as a whole: real terminals without windows, a gateway, and hubs in processes of their own.
package roomtest
