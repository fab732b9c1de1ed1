// Builds the parts of the page and hands them to each other.

import { Editor } from "./edit/editor.js";
import { showForm } from "./edit/forms/form.js";
import { keepDraft } from "./edit/keep.js";
import { showEditPanel } from "./edit/panel.js";
import { followDraft } from "./edit/preview.js";
import { suggestButton } from "./edit/suggest.js";
import { EditTool } from "./edit/tools/tool.js";
import { showToolbox } from "./edit/tools/toolbox.js";
import { Feedback } from "./feedback.js";
import { showLegend } from "./map/legend.js";
import { FloorMap } from "./map/map.js";
import { showToolbar } from "./map/toolbar.js";
import { showAPs } from "./panel/aps.js";
import { showGaps } from "./panel/gaps.js";
import { showHeader } from "./panel/header.js";
import { showHistory } from "./panel/history.js";
import { showNotices } from "./panel/notices.js";
import { showSummary } from "./panel/summary.js";
import { showTabs } from "./panel/tabs.js";
import { Store } from "./store.js";
import { follow } from "./sync.js";

const store = new Store();
const feedback = new Feedback(follow(store));
const editor = new Editor(store);
const { camera, tool } = new FloorMap(store, (mapCamera) => new EditTool(editor, mapCamera, feedback));

showHeader(store, feedback);
showSummary(store);
showToolbar(store, camera);
showLegend(store);
showTabs(store);
showNotices(store, feedback);
showGaps(store, camera, () => suggestButton(editor, feedback));
showAPs(store, camera, feedback);
showHistory(store, feedback);
showEditPanel(editor, feedback);
showToolbox(tool);
showForm(tool.bench);
keepDraft(editor, feedback);
followDraft(editor);
