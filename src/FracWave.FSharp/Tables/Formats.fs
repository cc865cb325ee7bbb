namespace FracWave.FSharp

open System
open System.Text.RegularExpressions

/// What a table holds. The columns have one length.
type internal Sheet =
    { Title: string option
      Columns: Column list
      Notes: string list }

/// Aligned text, CSV, Markdown and LaTeX. Every label passes through the format's own escape.
module internal Formats =
    let private lines (parts: string list) = String.concat "\n" parts + "\n"

    /// The heading and the rows, each as its cells, padded to the width of their column.
    let private aligned (label: string -> string) (number: string -> string) (columns: Column list) =
        List.transpose
            [ for column in columns do
                  let texts =
                      label (Cell.oneLine column.Name)
                      :: [ for cell in column.Cells -> (if cell.IsWords then label else number) (Cell.show cell) ]

                  let width = texts |> List.map String.length |> List.max

                  [ for text in texts ->
                        if column.IsText then
                            text.PadRight width
                        else
                            text.PadLeft width ] ]

    let text (sheet: Sheet) =
        let rows = aligned id id sheet.Columns
        let rule = rows.Head |> List.map (fun heading -> String('-', heading.Length))

        [ yield! sheet.Title |> Option.map Cell.oneLine |> Option.toList
          for row in rows.Head :: rule :: rows.Tail -> (String.concat "  " row).TrimEnd()
          yield! List.map Cell.oneLine sheet.Notes ]
        |> String.concat "\n"

    /// A spreadsheet runs a cell that starts with =, +, - or @, but not behind an apostrophe.
    let private csvLabel (label: string) =
        let inert =
            if Regex.IsMatch(label, @"^(\s*[=+\-@＝＋－＠]|[\t\r\n])") then
                "'" + label
            else
                label

        if inert.IndexOfAny [| ','; ';'; '"'; '\t'; '\r'; '\n' |] >= 0 then
            "\"" + inert.Replace("\"", "\"\"") + "\""
        else
            inert

    let csv (sheet: Sheet) =
        let field cell =
            match cell with
            | Words(_, full) -> csvLabel full
            | Number(value, _) when Double.IsNaN value -> ""
            | Number(value, _) -> Cell.format "R" value

        [ for column in sheet.Columns -> csvLabel column.Name :: [ for cell in column.Cells -> field cell ] ]
        |> List.transpose
        |> List.map (String.concat ",")
        |> lines

    let private markdownLabel (label: string) =
        Regex.Replace(Cell.oneLine label, @"[\\`*_\[\]<>|&~$#]|:(?=//)", @"\$0")

    let markdown (sheet: Sheet) =
        let rows = aligned markdownLabel id sheet.Columns

        let rule =
            [ for column, heading in List.zip sheet.Columns rows.Head do
                  let dashes = String('-', max 1 (heading.Length - 1))
                  if column.IsText then ":" + dashes else dashes + ":" ]

        // At the start of a line, "-" or "1." would open a list.
        let paragraph (words: string) =
            Regex.Replace((markdownLabel words).Trim(), @"(?<=^\d+)[.)]|^[-+]", @"\$0")

        lines
            [ for title in Option.toList sheet.Title do
                  paragraph title
                  ""
              for row in rows.Head :: rule :: rows.Tail do
                  "| " + String.concat " | " row + " |"
              for note in sheet.Notes do
                  ""
                  paragraph note ]

    /// What pdfLaTeX would run, misprint or refuse. Brackets and stars are braced because \\ reads ahead.
    let private latexCharacters =
        let symbols (characters: string) (commands: string) =
            Seq.zip characters (commands.Split ' ' |> Seq.map (fun command -> $"${command}$"))

        dict
            [ for c in "&%$#_{}" -> c, $"\\{c}"
              for c in "[]*" -> c, "{" + string c + "}"
              yield!
                  [ '\\', @"\textbackslash{}"
                    '~', @"\textasciitilde{}"
                    '^', @"\textasciicircum{}" ]
              yield! symbols "<>|−′²³¹₀₁ₙ" "< > | - ' ^2 ^3 ^1 _0 _1 _n"
              yield! symbols "·×≤≥≈∞∂∇‖√→…" @"\cdot \times \le \ge \approx \infty \partial \nabla \| \surd \to \ldots"
              yield!
                  symbols
                      "αβγδεζηθικλμ"
                      @"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu"
              yield! symbols "νξπρστυφχψω" @"\nu \xi \pi \rho \sigma \tau \upsilon \varphi \chi \psi \omega"
              yield! symbols "ΓΔΘΛΞΠΣΦΨΩ" @"\Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Phi \Psi \Omega" ]

    let private latexLabel (label: string) =
        Cell.oneLine label
        |> String.collect (fun c ->
            if latexCharacters.ContainsKey c then
                latexCharacters[c]
            else
                string c)

    let private latexNumber (shown: string) =
        match shown.Split 'e' with
        | [| "" |] -> ""
        | [| mantissa; exponent |] -> $@"${mantissa} \times 10^{{{int exponent}}}$"
        | _ -> "$" + shown.Replace("inf", @"\infty") + "$"

    /// A tabular alone, to \input into the author's own float. The title and notes become comments.
    let latex (sheet: Sheet) =
        let rows =
            [ for row in aligned latexLabel latexNumber sheet.Columns -> String.concat " & " row + @" \\" ]

        let alignment =
            String.Concat [ for column in sheet.Columns -> if column.IsText then "l" else "r" ]

        let comments (remarks: string list) =
            [ for remark in remarks -> "% " + latexLabel remark ]

        lines
            [ yield! comments (Option.toList sheet.Title)
              @"\begin{tabular}{" + alignment + "}"
              @"\toprule"
              rows.Head
              @"\midrule"
              yield! rows.Tail
              @"\bottomrule"
              @"\end{tabular}"
              yield! comments sheet.Notes ]
