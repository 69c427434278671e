using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Service.Reproduction;

namespace Qcds.Lab.Cli.Commands;

/// <summary>The output folder of a reproduction. It has every finished step, so that it can go on with any store.</summary>
internal sealed class ReproductionFolder
{
    private readonly string _folder;
    private readonly HashSet<string> _received = [Manifest.FileName];

    /// <summary>Refuses a folder that was begun in another way, since its steps would not belong with the new ones.</summary>
    /// <param name="seed">Null for the folder's own, or a fresh one.</param>
    public ReproductionFolder(string folder, Scope scope, V1.LabStatus lab, ulong? seed)
    {
        _folder = folder is "" ? throw new BadInputException("--out", "the path is empty.") : folder;
        string path = PathOf(Manifest.FileName);
        Dictionary<string, string> wanted = Manifest.Fields(scope, lab.Driver, lab.Device, seed ?? SeededRandom.FreshSeed());
        if (!File.Exists(path))
        {
            SafeFile.WriteText(path, Manifest.ToJson(wanted));
        }

        Seed = JsonFields.Parse(TextFile.ReadDocument(path), path, fields =>
        {
            fields.RequireFormat(Manifest.Format);
            Dictionary<string, string> begun = wanted.Keys.ToDictionary(key => key, fields.Text);
            bool Clashes(string key) => begun[key] != wanted[key] && (key != "seed" || seed is not null);
            if (wanted.Keys.FirstOrDefault(Clashes) is { } clash)
            {
                (string was, string now) = (Require.Quote(begun[clash]), Require.Quote(wanted[clash]));
                throw fields.Fault(clash, $"this folder was begun with {was}, not {now}. Use the same, or another folder.");
            }

            return ulong.TryParse(begun["seed"], out ulong number)
                ? number
                : throw fields.Fault("seed", $"{Require.Quote(begun["seed"])} is not a seed.");
        });
    }

    public ulong Seed { get; }

    public string PathOf(string name) => Path.Combine(_folder, name);

    /// <summary>The text of each step that the folder has of these parts, by its name.</summary>
    public Dictionary<string, string> ReadSteps(Part[] parts)
    {
        string[] paths = Directory.Exists(PathOf(StepFile.Folder)) ? Directory.GetFiles(PathOf(StepFile.Folder), "*.json") : [];
        Dictionary<string, string> steps = paths
            .Where(path => parts.Any(part => part.Has(Path.GetFileName(path))))
            .ToDictionary(path => Path.GetFileNameWithoutExtension(path), TextFile.ReadDocument);
        _received.UnionWith(steps.Keys.Select(StepFile.PathOf));
        return steps;
    }

    /// <summary>Saves what the job has stored since the last call.</summary>
    public async Task UpdateAsync(V1.ReproductionService.ReproductionServiceClient service, string jobId, CancellationToken cancellation)
    {
        V1.ExportReproductionRequest request = new() { JobId = jobId, Skip = { _received } };
        List<string> paths = await service.ExportReproduction(request, cancellationToken: cancellation)
            .SaveUnderAsync(OutputFolder.Replacing(_folder, earlier: []));
        _received.UnionWith(paths.Select(path => Path.GetRelativePath(_folder, path).Replace('\\', '/')));
    }
}
