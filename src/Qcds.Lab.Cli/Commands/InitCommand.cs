using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Commands;

/// <summary>Hands out the configs and examples that are built into the tool.</summary>
internal static class InitCommand
{
    private const string ConfigName = "qcds.toml";
    private const string ExamplesPrefix = "examples/";

    private static readonly Option<string> Driver = GlobalOptions.Choice(
        "--driver",
        "Which config to start from. cooldown is the virtual rack with a device that is known only roughly.",
        "simulator",
        ["simulator", "virtual-rack", "zurich", "cooldown"]);

    private static readonly Option<string> Out =
        new("--out") { Description = "The folder to write into.", HelpName = "DIR", DefaultValueFactory = _ => "." };

    public static Command Create() => new QcdsCommand(
        "init",
        $"Write a commented config, {ConfigName}, and the examples. No file is overwritten.",
        "qcds init --driver zurich --out my-lab",
        Run)
    { Driver, Out };

    private static Task<int> Run(Invocation invocation)
    {
        string folder = invocation.Get(Out);
        (string Path, string Text)[] files =
        [
            (Path.Combine(folder, ConfigName), BuiltIn($"configs/{invocation.Get(Driver)}.toml")),
            .. typeof(InitCommand).Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(ExamplesPrefix, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(name => (Path.Combine(folder, name), BuiltIn(name))),
        ];
        if (files.FirstOrDefault(file => File.Exists(file.Path) && File.ReadAllText(file.Path) != file.Text).Path is { } taken)
        {
            throw new BadInputException(
                taken, "the file is already there with other content, so nothing was written. Move it, or give another --out.");
        }

        Array.ForEach(files, file => SafeFile.WriteText(file.Path, file.Text));
        string[] paths = [.. files.Select(file => file.Path)];
        invocation.Output.Result(
            new JsonObject { ["config"] = paths[0], ["files"] = Output.Texts(paths) },
            [.. paths, "", $"Edit the config, then check it with: qcds doctor --config {paths[0]}"]);
        return Task.FromResult(ExitStatus.Success);
    }

    private static string BuiltIn(string name)
    {
        using StreamReader reader = new(typeof(InitCommand).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
