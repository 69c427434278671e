namespace Qcds.Lab.Cli.Commands;

/// <summary>Listening to a signal from outside, and how its result is shown.</summary>
internal static class ListenCommand
{
    private static readonly Option<int?> Shots = GlobalOptions.Count("--shots", "How many shots. Default: until cancelled, or Ctrl-C.");

    private static readonly Option<string?> LabelledRun = new("--labelled-run")
    {
        Description = "The run whose confusion of the classes to undo. Default: the latest of this protocol, or else the prediction.",
        HelpName = "ID",
    };

    public static Command Create() => new QcdsCommand(
        "listen",
        "Sense a signal from outside, store each shot and estimate the share of class B.",
        "qcds listen examples/spiral-depth12.circuit.json --shots 20000 --set simulator.signal=examples/spiral-test.csv",
        invocation => RunCommands.SubmitAsync(invocation, Read(invocation, invocation.Get(Shots), invocation.Get(LabelledRun))))
    { RunCommands.Circuit, Shots, LabelledRun, GlobalOptions.JobName, GlobalOptions.Priority };

    public static V1.Experiment Read(Invocation invocation, int? shots, string? labelledRun = null) => RunCommands.WithShots(
        new V1.Experiment
        {
            Listening = new() { Circuit = RunCommands.ReadCircuit(invocation.Get(RunCommands.Circuit)), LabelledRunId = labelledRun ?? "" },
        },
        shots);

    /// <summary>The service's warning cannot know the file's path as it is typed here, or the options that find this lab.</summary>
    public static void AdviseIfShareIsMissing(Invocation invocation, V1.Run run)
    {
        if (run.Listening is { Confusion: null })
        {
            invocation.Output.Note(
                "To get a share, run this with a table of alpha_x, alpha_p and label for CSV, and then listen again: " +
                $"qcds run {Output.ShellWord(run.CircuitName)} --dataset CSV{invocation.SameLabOptions}");
        }
    }

    public static string ShareWords(V1.ListeningResult heard) =>
        heard.Share is { } share ? $"share of B {share.ShareB:F4} ± {share.ShareBError:F4}" : $"{heard.Ones:N0} ones";

    public static void AddTo(JsonObject fields, V1.ListeningResult heard)
    {
        fields["ones"] = heard.Ones;
        fields["share_b"] = heard.Share?.ShareB;
        fields["share_b_error"] = heard.Share?.ShareBError;
        fields["share_b_interval_95"] = heard.Share is { } share ? Output.Numbers([share.IntervalLow, share.IntervalHigh]) : null;
        fields["share_b_shot_noise_error"] = heard.Share?.ShotNoiseError;
        fields["confusion"] = heard.Confusion is not { } used ? null : new JsonObject
        {
            ["source"] = used.Source,
            ["run_id"] = used.RunId is "" ? null : used.RunId,
            ["p_a"] = used.PA,
            ["p_a_error"] = used.PAError,
            ["p_b"] = used.PB,
            ["p_b_error"] = used.PBError,
        };
        fields["until_cancelled"] = heard.UntilCancelled;
        fields["window_start_ns"] = heard.WindowStartNs;
        fields["window_ns"] = heard.WindowNs;
    }

    public static IEnumerable<string[]> Rows(V1.Run run)
    {
        (V1.ListeningResult heard, V1.Job job) = (run.Listening, run.Job);
        if (heard.Share is { } share)
        {
            string beyond = share.ShareB is < 0 or > 1 ? "  (not cut at 0 or 1, which would bias it)" : "";
            yield return ["Share of B", $"{share.ShareB:F4} ± {share.ShareBError:F4}{beyond}"];
            yield return
                ["", $"95% interval {share.IntervalLow:F4} to {share.IntervalHigh:F4}; ± {share.ShotNoiseError:F4} from shot noise alone"];
        }

        if (heard.Confusion is { } used)
        {
            yield return ["pA, pB", $"{used.PA:F4} ± {used.PAError:F4},  {used.PB:F4} ± {used.PBError:F4}, {used.Origin}"];
        }

        yield return ["Shots", heard.UntilCancelled || job.Done == job.Total ? $"{job.Done:N0}" : $"{job.Done:N0} of {job.Total:N0}"];
        if (job.Done > 0)
        {
            yield return ["Ones", $"{heard.Ones:N0}, a fraction of {(double)heard.Ones / job.Done:F4}"];
            yield return ["Marker", $"high for {heard.WindowNs:0.###} ns, from {heard.WindowStartNs:0.###} ns into each shot"];
        }

        yield return
            ["Time", $"{Output.Duration(run.AcquireSeconds)} acquiring; {Output.Duration(run.InstrumentSeconds)} on an instrument"];
    }
}
