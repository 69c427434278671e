using Qcds.Lab.Core;

namespace Qcds.Lab.Service.Web.Pages;

internal static class NewRunPage
{
    public static Page Render() => new(
        "New run",
        $"""
        <div class="narrow">
        <h1>New run</h1>
        <form class="card fields" method="post" action="/runs" enctype="multipart/form-data">
        <label>Circuit <small>JSON, as <code>qcds train</code> writes it</small><input type="file" name="circuit" required></label>
        <label>Dataset <small>CSV, .xlsx, .npy or .npz with alpha_x, alpha_p and label</small>
          <input type="file" name="dataset" required></label>
        <label>Shots a point <input type="number" name="shots" min="1" max="{Limits.MaxShotsPerPoint}" value="32" required></label>
        <label>Name <small>optional</small><input name="name" maxlength="{Limits.MaxNameLength}"></label>
        <button class="primary">Queue the run</button>
        </form>
        </div>
        """,
        RefreshSeconds: 0);
}
