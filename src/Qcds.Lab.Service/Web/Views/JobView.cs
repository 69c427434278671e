using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;

namespace Qcds.Lab.Service.Web.Views;

/// <summary>What a job's kind adds to its page and its report.</summary>
internal sealed record JobView
{
    public Html? Tiles { get; init; }

    /// <summary>Buttons for an operator.</summary>
    public Html? Actions { get; init; }

    public IReadOnlyList<Section> Sections { get; init; } = [];

    public IReadOnlyList<(string Name, Html? Value)> Facts { get; init; } = [];

    /// <summary>For download. None is written until it is asked for.</summary>
    public IReadOnlyList<OutputFile> Files { get; init; } = [];

    /// <summary>What <see cref="Job.Done"/> counts.</summary>
    public string ProgressUnit { get; init; } = "steps";

    /// <summary>Whether it goes on until it is cancelled, so that it has neither a share done nor a time left.</summary>
    public bool IsEndless { get; init; }

    public IReadOnlyList<FigureCard> Cards => [.. Sections.SelectMany(section => section.Cards)];
}

/// <summary>Some text, then some figures.</summary>
internal sealed record Section(string Id, Html? Text, IReadOnlyList<FigureCard> Cards)
{
    /// <summary>Otherwise two stand side by side.</summary>
    public bool IsWide { get; init; } = Cards is not ([] or [{ IsWide: false }]);
}

internal interface IJobPresenter
{
    bool Presents(Job job);

    /// <summary>One line for lists, from the job's record alone.</summary>
    string ResultOf(Job job);

    JobView ViewOf(Job job, PulseView pulses, CancellationToken cancellation);
}

/// <summary>Finds each job's presenter. A kind without one still shows its state, progress and message.</summary>
internal sealed class JobViews(IEnumerable<IJobPresenter> presenters)
{
    public JobView Of(Job job, PulseView? pulses = null, CancellationToken cancellation = default) =>
        PresenterOf(job)?.ViewOf(job, pulses ?? new PulseView(), cancellation) ?? new JobView();

    public string ResultOf(Job job) => (job.State == JobState.Failed ? null : PresenterOf(job)?.ResultOf(job)) ?? job.Message;

    private IJobPresenter? PresenterOf(Job job) => presenters.FirstOrDefault(presenter => presenter.Presents(job));
}
