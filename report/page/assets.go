package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"strings"
	"sync"

	"github.com/ccbdecode/ccbdecode/internal/words"
	"github.com/ccbdecode/ccbdecode/report/internal/glass"
)

var (
	//go:embed assets/*.html
	templateFiles embed.FS
	//go:embed assets/page.css
	pageCSS string
	//go:embed assets/player.css
	playerCSS string
	//go:embed assets/player.js
	playerJS string
)

// templates parses on first use, so that other commands start no slower.
var templates = sync.OnceValue(func() *template.Template {
	funcs := template.FuncMap{"count": words.Count}
	return template.Must(template.New("").Funcs(funcs).ParseFS(templateFiles, "assets/*.html"))
})

type assets struct {
	Style  template.CSS
	Script template.JS
	// Policy lets the browser use that style and that script, and load nothing.
	Policy string
}

func loadAssets() assets {
	// A browser hashes the text with Unix line ends, whatever a checkout made of them.
	style := strings.ReplaceAll(pageCSS+playerCSS+glass.CSS, "\r", "")
	script := strings.ReplaceAll(playerJS, "\r", "")
	return assets{
		Style: template.CSS(style), Script: template.JS(script),
		Policy: fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; base-uri 'none'; form-action 'none'",
			hashSource(style), hashSource(script)),
	}
}

func hashSource(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
