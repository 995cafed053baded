package textfold

// Distance returns how many characters must be added, dropped or changed to make one short text the other.
func Distance(a, b string) int {
	const longest = 100
	from := []rune(a)
	to := []rune(b)
	from, to = from[:min(len(from), longest)], to[:min(len(to), longest)]
	row := make([]int, len(to)+1)
	for j := range row {
		row[j] = j
	}
	for i := range from {
		diagonal := row[0]
		row[0] = i + 1
		for j := range to {
			if from[i] != to[j] {
				diagonal++
			}
			row[j+1], diagonal = min(diagonal, row[j]+1, row[j+1]+1), row[j+1]
		}
	}
	return row[len(to)]
}
