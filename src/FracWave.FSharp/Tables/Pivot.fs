/// Turns a long table, with a row for each case, into a wide one.
module internal FracWave.FSharp.Pivot

/// Two cells with the same key hold the same setting. NaN equals itself here.
let private key (row: int) (column: Column) =
    match column.Cells[row] with
    | Words(_, full) -> full
    | Number(value, _) -> Cell.format "R" value

let private refuseTwins (all: Column list) (first: int) (second: int) =
    let differing =
        all |> List.filter (fun column -> key first column <> key second column)

    let hint =
        match differing with
        | column :: _ ->
            $"They differ in '{column.Name}': add that to the columns that go down, or choose one with Table.where."
        | [] -> "They are equal: remove one."

    invalidArg "down" $"Rows {first + 1} and {second + 1} would fill the same place of the pivot. {hint}"

let layout (all: Column list) (down: Column list) (across: Column) (values: Column list) =
    let rows = [ 0 .. across.Cells.Length - 1 ]
    let lineOf row = List.map (key row) down
    let lines = List.distinctBy lineOf rows

    let places =
        Map
            [ for place, members in rows |> List.groupBy (fun row -> lineOf row, key row across) do
                  match members with
                  | first :: second :: _ -> refuseTwins all first second
                  | _ -> place, members.Head ]

    let heading row =
        match across.Cells[row] with
        | Words _ as cell -> Cell.show cell
        | Number(value, _) as cell when not (System.Double.IsFinite value) -> $"{across.Name} = {Cell.show cell}"
        | cell ->
            // Six digits may not tell γ = 1.9999999 from 2.
            let shown = Cell.show cell

            let isShared other =
                Cell.show across.Cells[other] = shown && key other across <> key row across

            $"{across.Name} = {if List.exists isShared rows then key row across else shown}"

    [ for column in down do
          Column(column.Name, [| for line in lines -> column.Cells[line] |])
      for group in rows |> List.distinctBy (fun row -> key row across) do
          for column in values do
              let empty =
                  if column.IsText then
                      Words("", "")
                  else
                      Number(nan, General)

              let cells =
                  [| for line in lines ->
                         places.TryFind(lineOf line, key group across)
                         |> Option.fold (fun _ row -> column.Cells[row]) empty |]

              if values.Length = 1 then
                  Column(heading group, cells)
              else
                  Column(Some(heading group), column.Name, cells) ]
