/// Tables of independently computed values.
module FracWave.Tests.Reference

open System.IO

/// One line of a table, by column name.
type Row(cells: Map<string, string>) =
    member _.Text(column) = cells[column]

    member _.Item
        with get column = float cells[column]

    member _.Int(column) = int cells[column]

    override _.ToString() =
        cells |> Seq.map (fun cell -> $"{cell.Key}={cell.Value}") |> String.concat " "

/// The rows of a file with a header line.
let read (separator: char) path =
    let lines = File.ReadAllLines path |> Array.map _.Split(separator)
    [ for line in lines[1..] -> Row(Seq.zip lines[0] line |> Map.ofSeq) ]

/// The rows of Reference/NAME.csv.
let rows name =
    read ',' (testFile $"Reference/{name}.csv")
