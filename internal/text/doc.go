// Package text is the family that deals in words. Start with words.
//
//   - words puts calls, places and faults into Japanese and English, for the screen and for print.
//   - keys is the one table of the call screen's keys.
//   - textfold makes Japanese comparable, however it was typed, and period reads dates.
//   - furigana gives kanji their readings, and japan knows the municipalities.
package text
