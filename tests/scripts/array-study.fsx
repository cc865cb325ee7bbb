// dotnet fsi tests/scripts/array-study.fsx FOLDER [TABLE]
// The study of check-slurm.sh. It stores its 12 cases in FOLDER, and writes the table without its times to TABLE.
#load "../../scripts/FracWave.fsx"

open FracWave.FSharp

let result =
    Exact.sineModes 1.5 1.0 [ ([ 1 ], 1.0, 0.0) ]
    |> Study.ofExact
    |> Study.withLagrange [ 2; 3 ] [ Mesh.unitInterval 8 ]
    |> Study.withBases [ Basis.jacobi; Basis.enriched ] [ 4; 8; 12 ]
    |> Study.withFolder fsi.CommandLineArgs[1]
    |> Study.run

for path in fsi.CommandLineArgs[2..] do
    result.Table
    |> Table.select (List.except [ "seconds" ] result.Table.ColumnNames)
    |> Table.save path
