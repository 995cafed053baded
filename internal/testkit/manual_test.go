package testkit

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const root = "../.."

func manualPages(t *testing.T) (pages []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md"} {
		found, _ := filepath.Glob(filepath.Join(root, pattern))
		if len(found) == 0 {
			t.Fatal("no page matches", pattern)
		}
		pages = append(pages, found...)
	}
	return pages
}

func anchors(page []byte) (all []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllSubmatch(page, -1) {
		plain := regexp.MustCompile(`[^\pL\pN -]`).ReplaceAllString(string(heading[1]), "")
		all = append(all, strings.ToLower(strings.ReplaceAll(plain, " ", "-")))
	}
	return all
}

func TestEveryLinkOfTheManualLeadsSomewhere(t *testing.T) {
	for _, page := range manualPages(t) {
		text, _ := os.ReadFile(page)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			content, err := os.ReadFile(target)
			if err != nil || link[2] != "" && !slices.Contains(anchors(content), link[2]) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}

func TestEverySourceFileThatTheManualNamesExists(t *testing.T) {
	for _, page := range manualPages(t) {
		text, _ := os.ReadFile(page)
		for _, name := range regexp.MustCompile("`((?:internal|ui|session|client|storage|maps|cmd)/[a-z_/-]+(?:\\.go)?)`").FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(root, name[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}

func TestEveryPageForUsersHasItsJapaneseWithTheSameSections(t *testing.T) {
	for _, page := range manualPages(t) {
		if folder := filepath.Base(filepath.Dir(page)); strings.HasSuffix(page, ".ja.md") || !slices.Contains([]string{"dispatcher", "administrator", "trainer"}, folder) {
			continue
		}
		english, _ := os.ReadFile(page)
		japanese, err := os.ReadFile(strings.TrimSuffix(page, "md") + "ja.md")
		if sections := func(text []byte) int { return strings.Count(string(text), "\n## ") }; err != nil || sections(japanese) != sections(english) {
			t.Errorf("%s has %d sections, and its Japanese %d: %v", page, sections(english), sections(japanese), err)
		}
	}
}
