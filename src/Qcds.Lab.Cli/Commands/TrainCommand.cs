using System.Globalization;
using System.Text;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

internal static class TrainCommand
{
    public static readonly Option<string> Out =
        new("--out") { Description = "The circuit file to write.", HelpName = "CIRCUIT", Required = true };

    private static readonly Option<string?> Depth =
        new("--depth")
        {
            Description = "The layers of U, or a range such as 8-16 to pick the best under noise. Needed, except for shaped pulses.",
            HelpName = "N",
        };

    private static readonly Option<string?> SecondDepth =
        new("--second-depth") { Description = "Train a second half of this many layers apart from U. Also takes a range.", HelpName = "N" };

    private static readonly Option<string> Recipe =
        GlobalOptions.Choice("--recipe", "paper is Adam from random starts, and shaped trains the drives themselves.", "default", "default",
            "paper", "shaped");
    private static readonly Option<int?> Evaluations =
        GlobalOptions.Count("--evaluations", "The search's budget. Default: by the depth, or 60,000 for shaped pulses.");
    private static readonly Option<int?> Restarts = GlobalOptions.Count("--restarts", "For the paper's recipe. Default: 20.");
    private static readonly Option<int?> Epochs =
        GlobalOptions.Count("--epochs", "For the paper's recipe. Default: 1000, or 250 from 2,048 points up.");
    private static readonly Option<double?> PhotonPenalty =
        GlobalOptions.Number("--photon-penalty", "λ in the loss pA − pB + λ × the probe's photons.");

    private static readonly Option<double?> MaxAccuracyLoss =
        GlobalOptions.Number("--max-accuracy-loss", "Stop raising the photon penalty before it costs more accuracy than this.");

    private static readonly Option<double?> FalseAlarm =
        GlobalOptions.Number("--false-alarm", "Seek the most detections with this share of class A called B, such as 0.1.");

    private static readonly Option<bool> Robust =
        new("--robust") { Description = "Train for devices that are off by the calibration's errors." };

    private static readonly Option<string[]> Uncertainty = new("--uncertainty")
    {
        Description = "Train for this error instead, such as cross_kerr_hz=300. Repeatable.",
        HelpName = "key=error",
        Arity = ArgumentArity.OneOrMore,
    };

    private static readonly Option<string> Engine =
        GlobalOptions.Choice("--engine", "torch needs a build with TorchSharp.", "adjoint", "adjoint", "torch");
    private static readonly Option<string> Device = GlobalOptions.Choice("--device", "Where the torch engine runs.", "cpu", "cpu", "cuda");

    private static readonly (Option<double?> Option, Action<V1.ShapedOptions, double> Set)[] ShapedOptions =
    [
        (GlobalOptions.Number("--duration-ns", "Shaped: the protocol's length, sensing included. Default: the best of four."),
            (options, value) => options.DurationNs = value),
        (GlobalOptions.Number("--max-displacement", "Shaped: the limit on the control displacement. Default: 21.3."),
            (options, value) => options.MaxDisplacement = value),
        (GlobalOptions.Number("--max-rabi", "Shaped: the limit on the qubit's drive, over the 100 ns π pulse's peak. Default: 1."),
            (options, value) => options.MaxRabi = value),
        (GlobalOptions.Number("--bandwidth-hz", "Shaped: 99% of each drive's energy lies within ± this. Default: 30e6."),
            (options, value) => options.BandwidthHz = value),
        (GlobalOptions.Number("--max-amplitude", "Shaped: the limit on the samples, as a share of full scale. Default: 0.92."),
            (options, value) => options.MaxAmplitude = value),
    ];

    public static Command Create() => new QcdsCommand(
        "train",
        "Train a circuit for a dataset at the calibration in force. Ctrl-C keeps the best so far.",
        "qcds train --dataset train.csv --depth 12 --out spiral.circuit.json",
        RunAsync)
    {
        RunCommands.Dataset,
        Depth,
        Out,
        SecondDepth,
        Recipe,
        Evaluations,
        Restarts,
        Epochs,
        PhotonPenalty,
        MaxAccuracyLoss,
        FalseAlarm,
        Robust,
        Uncertainty,
        ShapedOptions[0].Option, ShapedOptions[1].Option, ShapedOptions[2].Option, ShapedOptions[3].Option, ShapedOptions[4].Option,
        Engine, Device, GlobalOptions.JobName, GlobalOptions.Priority,
    };

    /// <summary>Submits a training and shows its progress until it stops.</summary>
    public static async Task<V1.Training> TrainAsync(Invocation invocation, LabClient client, V1.SubmitTrainingRequest request)
    {
        invocation.Stop.ThrowIfCancellationRequested();
        V1.TrainingService.TrainingServiceClient service = new(client.Calls);
        V1.Job job = await invocation.FollowAsync(client, (await service.SubmitTrainingAsync(request)).Job);
        return await service.GetTrainingAsync(
            new V1.GetTrainingRequest { JobId = job.JobId }, cancellationToken: invocation.Terminal.Terminate);
    }

    /// <summary>Writes the circuit of a stored training to --out.</summary>
    public static async Task<int> FetchAsync(Invocation invocation, string jobId)
    {
        V1.TrainingService.TrainingServiceClient service = new((await invocation.ConnectAsync(HostRole.Reader)).Calls);
        V1.Training training = await service.GetTrainingAsync(new() { JobId = jobId }, cancellationToken: invocation.Stop);
        V1.JobState state = training.Job.State;
        if (state is V1.JobState.Queued or V1.JobState.Running)
        {
            throw new BadInputException($"training {jobId}", $"it is {state.Word()}. Wait for it, or cancel it to take its best so far.");
        }

        if (training.Result is null)
        {
            throw new BadInputException($"training {jobId}", $"it is {state.Word()} and has no circuit yet. Resume it.");
        }

        using SafeFile file = new(invocation.Get(Out));
        invocation.Output.Warn(state == V1.JobState.Completed ? [] : [$"The training is {state.Word()}; this is its best circuit so far."]);
        Save(invocation, training, file, invocation.Get(Out));
        return ExitStatus.Success;
    }

    private static async Task<int> RunAsync(Invocation invocation)
    {
        V1.SubmitTrainingRequest request = ReadRequest(invocation);
        string path = invocation.Get(Out);
        using SafeFile file = new(path);
        V1.Training training = await TrainAsync(invocation, await invocation.ConnectAsync(HostRole.StoreOwner), request);
        V1.Job job = training.Job;
        if (training.Result is not null)
        {
            Save(invocation, training, file, path);
        }

        if (job.State != V1.JobState.Completed)
        {
            invocation.Output.Failure(
                $"Training {job.JobId} ended as {job.State.Word()}. " +
                $"{(training.Result is null ? job.Message : $"{path} holds the best circuit so far.")}\n" +
                $"To go on: qcds jobs resume {job.JobId}{invocation.SameLabOptions}");
        }

        return ExitStatus.Of(job);
    }

    private static void Save(Invocation invocation, V1.Training training, SafeFile file, string path)
    {
        file.Stream.Write(Encoding.UTF8.GetBytes(training.Result.Circuit.Json));
        file.Commit();
        JsonObject fields = TrainingReports.ToJson(training);
        fields["file"] = path;
        invocation.Output.Result(fields, TrainingReports.Lines(training, path));
    }

    private static V1.SubmitTrainingRequest ReadRequest(Invocation invocation)
    {
        V1.SubmitTrainingRequest request = new()
        {
            Options = invocation.JobOptions(Path.GetFileName(invocation.Get(Out))),
            Depth = (invocation.Get(Depth), invocation.Get(Recipe)) switch
            {
                ({ } depth, _) => ReadRange(depth, Depth.Name),
                (null, "shaped") => null,
                _ => throw new BadInputException(Depth.Name, "this option is required, unless the recipe is shaped."),
            },
            SecondDepth = invocation.Get(SecondDepth) is { } second ? ReadRange(second, SecondDepth.Name) : null,
            Recipe = Enum.Parse<V1.Recipe>(invocation.Get(Recipe), ignoreCase: true),
            PhotonPenalty = invocation.Get(PhotonPenalty) ?? 0,
            Robust = invocation.Get(Robust),
            Engine = (invocation.Get(Engine), invocation.Get(Device)) switch
            {
                ("torch", var device) => device == "cuda" ? V1.Engine.TorchCuda : V1.Engine.TorchCpu,
                (_, "cuda") => throw new BadInputException(Device.Name, "only the torch engine runs on CUDA. Add --engine torch."),
                _ => V1.Engine.Adjoint,
            },
            Dataset = DatasetFile.Read(invocation.Get(RunCommands.Dataset)).ToMessage(),
        };
        void IfGiven<T>(Option<T?> option, Action<T> set)
            where T : struct
        {
            if (invocation.Get(option) is { } value)
            {
                set(value);
            }
        }

        IfGiven(Evaluations, count => request.Evaluations = count);
        IfGiven(Restarts, count => request.Restarts = count);
        IfGiven(Epochs, count => request.Epochs = count);
        IfGiven(FalseAlarm, rate => request.FalseAlarm = rate);
        IfGiven(MaxAccuracyLoss, loss => request.MaxAccuracyLoss = loss);
        foreach ((Option<double?> option, Action<V1.ShapedOptions, double> set) in ShapedOptions)
        {
            IfGiven(option, value => set(request.Shaped ??= new V1.ShapedOptions(), value));
        }

        foreach (string given in invocation.Get(Uncertainty) ?? [])
        {
            if (given.Split('=') is not [var key, var text]
                || !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double error)
                || !request.Uncertainty.TryAdd(key.Trim(), error))
            {
                throw new BadInputException(
                    Uncertainty.Name, $"{Require.Quote(given)} is not a new key with its error, such as cross_kerr_hz=300.");
            }
        }

        return request;
    }

    private static V1.DepthRange ReadRange(string text, string option)
    {
        static int DepthOrZero(string end) => int.TryParse(end, CultureInfo.InvariantCulture, out int depth) ? depth : 0;
        int[] ends = [.. text.Split(["-", "..", ":"], StringSplitOptions.TrimEntries).Select(DepthOrZero)];
        return ends.Length <= 2 && ends.All(depth => depth > 0)
            ? new V1.DepthRange { Least = ends[0], Most = ends[^1] }
            : throw new BadInputException(option, $"{Require.Quote(text)} is not a depth from 1 up, such as 12, or a range, such as 8-16.");
    }
}
