package storage_test

import (
	"context"
	"fmt"
	"os"
	"time"

	"hinomi/session"
	"hinomi/storage"
)

// A call is committed, and found again by a word.
func Example() {
	ctx := context.Background()
	dir, _ := os.MkdirTemp("", "journal")
	defer os.RemoveAll(dir)
	journal, err := storage.Open(ctx, dir)
	if err != nil {
		fmt.Println(err)
		return
	}
	defer journal.Close()

	invite := `["request",{"CSeq":"1 INVITE","Call-ID":"c1","Caller":{"personal-information":{"name":"見本 一郎"}}}]`
	out := session.New(session.Config{Center: "mihon"}).Receive(time.Now(), []byte(invite))
	if err := journal.Commit(ctx, storage.Batch{Events: out.Events, Calls: out.Changed}); err != nil {
		fmt.Println(err)
		return
	}
	found, _ := journal.Search(ctx, storage.Filter{Words: "見本"}, storage.Summary{}, 10)
	fmt.Println(found[0].CallID, found[0].Name)
	// Output: c1 見本 一郎
}
