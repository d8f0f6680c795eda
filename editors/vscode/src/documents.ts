// Which documents are checked, and by the server of which folder.

import * as vscode from "vscode";

/** Undefined in a window that has no folder on the disk. */
export type Folder = vscode.WorkspaceFolder | undefined;

// Notebook cells are left out: the server would check each as if the others did not exist.
export const SERVED_DOCUMENTS = ["python", "sipy"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isServed(document: vscode.TextDocument): boolean {
  // Not `languages.match`, which gives a cell the scheme of its notebook.
  return SERVED_DOCUMENTS.some(
    ({ language, scheme }) => language === document.languageId && scheme === document.uri.scheme,
  );
}

/** The innermost folder that has the document. The first one takes those that are in none. */
export function folderOf(document: vscode.TextDocument): Folder {
  return (
    vscode.workspace.getWorkspaceFolder(document.uri) ??
    vscode.workspace.workspaceFolders?.find((folder) => folder.uri.scheme === "file")
  );
}

export function keyOf(folder: Folder): string {
  return folder?.uri.toString() ?? "";
}
