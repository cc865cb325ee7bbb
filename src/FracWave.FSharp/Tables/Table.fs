namespace FracWave.FSharp

open System.IO
open FracWave

/// Columns of one length, with a title and notes. It prints aligned, and the same in every culture.
[<Sealed; StructuredFormatDisplay("{Display}")>]
type Table internal (sheet: Sheet) =
    /// The headings, from left to right.
    member _.ColumnNames: string list = sheet.Columns |> List.map _.Name

    /// The number of rows below the headings.
    member _.RowCount: int = sheet.Columns.Head.Cells.Length

    member internal _.Sheet = sheet

    /// F# Interactive indents the first line of a value only, so the table starts on the next.
    member internal _.Display = "\n" + Formats.text sheet

    override _.ToString() = Formats.text sheet

/// Making, reading and exporting tables.
[<RequireQualifiedAccess>]
module Table =
    let private find (name: string) (table: Table) =
        match table.Sheet.Columns |> List.tryFind (fun column -> column.Name = name) with
        | Some column -> column
        | None ->
            let known = String.concat "', '" table.ColumnNames
            invalidArg (nameof name) $"The table has no column '{name}'. Its columns are '{known}'."

    /// A table of one or more columns, all of the same length.
    let create (columns: Column list) : Table =
        if columns.IsEmpty then
            invalidArg (nameof columns) "A table needs at least one column."

        for column in columns do
            if column.Cells.Length <> columns.Head.Cells.Length then
                invalidArg (nameof columns) $"There is a {columns.Head} and a {column}, but all must be equally long."

        Table
            { Title = None
              Columns = columns
              Notes = [] }

    /// Sets the line above the table.
    let withTitle (title: string) (table: Table) : Table =
        Table { table.Sheet with Title = Some title }

    /// Sets the lines below the table.
    let withNotes (notes: string list) (table: Table) : Table =
        Table { table.Sheet with Notes = notes }

    let private withColumns (table: Table) (columns: Column list) =
        Table
            { table.Sheet with
                Columns = (create columns).Sheet.Columns }

    /// Keeps the columns named, in the order given.
    let select (names: string list) (table: Table) : Table =
        withColumns table [ for name in names -> find name table ]

    /// Adds columns on the right.
    let addColumns (columns: Column list) (table: Table) : Table =
        withColumns table (table.Sheet.Columns @ columns)

    /// Changes headings, given as pairs of the old and the new. After a pivot, a heading changes in every group.
    let rename (names: (string * string) list) (table: Table) : Table =
        let headings =
            [ for column in table.Sheet.Columns do
                  yield! column.Heading :: Option.toList column.Group ]

        for old, _ in names do
            if not (List.contains old headings) then
                find old table |> ignore

        let changes = Map names

        let renamed heading =
            defaultArg (changes.TryFind heading) heading

        withColumns
            table
            [ for column in table.Sheet.Columns do
                  if changes.ContainsKey column.Name then
                      Column(changes[column.Name], column.Cells)
                  else
                      Column(Option.map renamed column.Group, renamed column.Heading, column.Cells) ]

    /// Keeps the rows in which a column shows the given text, such as "jacobi" or "1.5".
    let where (name: string) (shown: string) (table: Table) : Table =
        let cells = (find name table).Cells |> Array.map Cell.show

        if not (Array.contains shown cells) then
            let known = cells |> Array.distinct |> String.concat "', '"
            invalidArg (nameof shown) $"The column '{name}' has no '{shown}'. It has '{known}'."

        let rows =
            [| 0 .. cells.Length - 1 |] |> Array.filter (fun row -> cells[row] = shown)

        withColumns
            table
            [ for column in table.Sheet.Columns ->
                  Column(column.Group, column.Heading, Array.map (Array.get column.Cells) rows) ]

    /// A paper's layout: a row for each setting of the columns `down`, and the columns `values` once for each entry
    /// of the column `across`, as in `pivot [ "M" ] "gamma" [ "max in time"; "order" ]`. What is missing stays empty.
    let pivot (down: string list) (across: string) (values: string list) (table: Table) : Table =
        if values.IsEmpty then
            invalidArg (nameof values) "The list of values is empty; name the columns that fill the table."

        let columns = List.map (fun name -> find name table)

        Pivot.layout table.Sheet.Columns (columns down) (find across table) (columns values)
        |> withColumns table

    /// The numbers of a column, with NaN where a cell is empty.
    let numbers (name: string) (table: Table) : float list =
        [ for cell in (find name table).Cells do
              match cell with
              | Number(value, _) -> value
              | Words _ -> invalidArg (nameof name) $"The column '{name}' holds text, not numbers." ]

    /// Time histories of a solution: the column "t", and a column "u(x, y)" for each point.
    let probes (points: Point list) (times: float list) (solution: Solution) : Table =
        let name (point: Point) =
            [ point.X; point.Y; point.Z ]
            |> List.take (max 1 solution.Space.Dimension)
            |> List.map (Cell.format "R")
            |> String.concat ", "

        create
            [ Column.numbers "t" times
              for point in points do
                  Column.numbers $"u({name point})" [ for t in times -> solution.Value(t, point) ] ]

    /// The solution of a system of ODEs at some times: the column "t", and the columns "y[0]", "y[1]" and so on.
    let components (times: float list) (solution: OdeSolution) : Table =
        let values = List.map solution.Values times

        create
            [ Column.numbers "t" times
              for i in 0 .. Seq.length solution.Problem.Orders - 1 do
                  Column.numbers $"y[{i}]" [ for y in values -> y[i] ] ]

    /// Comma-separated values with every digit, and without the title and notes.
    /// A label that a spreadsheet would run as a formula gets a leading apostrophe.
    let toCsv (table: Table) : string = Formats.csv table.Sheet

    /// A Markdown pipe table.
    let toMarkdown (table: Table) : string = Formats.markdown table.Sheet

    /// A LaTeX tabular for the booktabs package. The title and notes become comments.
    let toLatex (table: Table) : string = Formats.latex table.Sheet

    /// Writes a .csv, .md, .tex or .txt file, and makes its folder. A failed write leaves an earlier file whole.
    let save (path: string) (table: Table) : unit =
        match Path.GetExtension(path).ToLowerInvariant() with
        | ".csv" -> toCsv table
        | ".md" -> toMarkdown table
        | ".tex" -> toLatex table
        | ".txt" -> $"{table}\n"
        | _ -> invalidArg (nameof path) $"The path is '{path}', but must end in .csv, .md, .tex or .txt."
        |> AtomicFile.write path
