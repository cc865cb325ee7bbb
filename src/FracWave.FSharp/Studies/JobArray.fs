namespace FracWave.FSharp

open System
open System.IO

/// One task of a Slurm job array.
type internal ArrayTask = { Job: string; Id: int; Count: int }

/// Splits cases among the tasks of a job array. The environment tells a task how many tasks there are, but for a list
/// such as 1,5,9 not which of them it is. So each task takes the first free share in the results folder.
module internal JobArray =
    /// The task that the variables describe, if they describe one.
    let task (variable: string -> string) =
        let number name =
            match Int32.TryParse(variable $"SLURM_ARRAY_{name}") with
            | true, value -> Some value
            | _ -> None

        match number "TASK_ID", number "TASK_COUNT" with
        | Some id, Some count when count > 0 ->
            // Job numbers recur, on another cluster or after a reset, so the shape of the array is part of the name.
            let parts = [ "JOB_ID"; "TASK_MIN"; "TASK_MAX"; "TASK_COUNT" ] |> List.choose number

            Some
                { Job = parts |> List.map string |> String.concat "-"
                  Id = id
                  Count = count }
        | _ -> None

    /// The task's share, counted from 0. A requeued task finds the one that it took before.
    /// A share is a folder that holds its owner's name. Renaming onto such a folder fails, so only one task gets it.
    let share (folder: string) (task: ArrayTask) =
        let shares = Path.Combine(folder, "arrays", task.Job)
        let owner = $"task-{task.Id}"
        let path (share: int) = Path.Combine(shares, $"share-{share}")

        let isOwn share =
            File.Exists(Path.Combine(path share, owner))

        let all = [ 0 .. task.Count - 1 ]

        let takeFree () =
            let draft =
                Directory.CreateDirectory(Path.Combine(shares, $"{Guid.NewGuid():N}.tmp")).FullName

            File.WriteAllText(Path.Combine(draft, owner), "")

            let take share =
                try
                    Directory.Move(draft, path share)
                    true
                with :? IOException when Directory.Exists(path share) ->
                    isOwn share

            match List.tryFind take all with
            | Some share -> share
            | None ->
                Directory.Delete(draft, true)

                invalidOp
                    $"Every share in '{shares}' belongs to an earlier array with this job number. Remove that folder."

        List.tryFind isOwn all |> Option.defaultWith takeFree

    /// The share that computes a case. Each round is dealt from one share further on, so that the costly last case
    /// of every series does not go to the same task.
    let shareOf (task: ArrayTask) (case: int) = (case + case / task.Count) % task.Count
