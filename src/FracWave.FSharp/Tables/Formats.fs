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
    let private aligned (heading: Column -> string) (label: string -> string) number (columns: Column list) =
        List.transpose
            [ for column in columns do
                  let texts =
                      label (Cell.oneLine (heading column))
                      :: [ for cell in column.Cells -> (if cell.IsWords then label else number) (Cell.show cell) ]

                  let width = texts |> List.map String.length |> List.max

                  [ for text in texts ->
                        if column.IsText then
                            text.PadRight width
                        else
                            text.PadLeft width ] ]

    let text (sheet: Sheet) =
        let rows = aligned _.Name id id sheet.Columns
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
        let rows = aligned _.Name markdownLabel id sheet.Columns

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

    /// The row of the headings that neighbours share, and the rules below it.
    let private latexGroups (columns: Column list) =
        let starts =
            [ for index, column in List.indexed columns do
                  if index = 0 || column.Group.IsNone || column.Group <> columns[index - 1].Group then
                      index ]

        let cells, rules =
            List.unzip
                [ for first, next in List.pairwise (starts @ [ columns.Length ]) do
                      match columns[first].Group with
                      | Some group ->
                          $@"\multicolumn{{{next - first}}}{{c}}{{{Latex.label group}}}",
                          $@"\cmidrule(lr){{{first + 1}-{next}}}"
                      | None -> "", "" ]

        [ if columns |> List.exists _.Group.IsSome then
              String.concat " & " cells + @" \\"
              String.concat "" rules ]

    /// A tabular alone, to \input into the author's own float. The title and notes become comments.
    let latex (sheet: Sheet) =
        let rows =
            [ for row in aligned _.Heading Latex.label Latex.number sheet.Columns -> String.concat " & " row + @" \\" ]

        let alignment =
            String.Concat [ for column in sheet.Columns -> if column.IsText then "l" else "r" ]

        let comments (remarks: string list) =
            [ for remark in remarks -> "% " + Latex.label remark ]

        lines
            [ yield! comments (Option.toList sheet.Title)
              @"\begin{tabular}{" + alignment + "}"
              @"\toprule"
              yield! latexGroups sheet.Columns
              rows.Head
              @"\midrule"
              yield! rows.Tail
              @"\bottomrule"
              @"\end{tabular}"
              yield! comments sheet.Notes ]
