// Package drill is the family for training. Start with scenario, and then player.
//
//   - scenario reads what invented callers will do, and player plays them through a gateway.
//   - town is the invented town in which they live.
//   - local runs a drill beside a real terminal, and debrief judges it by its records.
//   - server is hinomi-drill put together, and web has its pages.
//   - acceptance plays a fixed series of calls against any terminal.
//   - demo is "hinomi demo".
package drill
